#include "core/smooth/measures.hpp"

namespace censtau::core {
namespace {

// tau = 4 sum(c o (F c G')) - 1
Functional kendall(const Model& model, const Matrix& c) {
  const DenseKernels& kernels = model.kernels();
  const Matrix& f = model.x_grid().exceeds();
  const Matrix& g = model.y_grid().exceeds();
  Matrix slope = times(kernels, times(kernels, f, c), g.transposed());
  const double value = 4 * inner(c, slope) - 1;
  slope += times(kernels, transposed_times(kernels, f, c), g);
  for (double& entry : slope.flat()) entry *= 4;
  return {value, std::move(slope)};
}

// rho = 12 u' c v - 3, where u = F c1 and v = G c2 are the mean grades of the Gaussians.
Functional spearman(const Model& model, const Matrix& c) {
  const DenseKernels& kernels = model.kernels();
  const Matrix& f = model.x_grid().exceeds();
  const Matrix& g = model.y_grid().exceeds();
  Matrix x_margin(c.rows(), 1);
  Matrix y_margin(c.columns(), 1);
  for (std::size_t i = 0; i < c.rows(); ++i) {
    for (std::size_t j = 0; j < c.columns(); ++j) {
      x_margin(i, 0) += c(i, j);
      y_margin(j, 0) += c(i, j);
    }
  }
  const Matrix u = times(kernels, f, x_margin);
  const Matrix v = times(kernels, g, y_margin);
  const Matrix c_v = times(kernels, c, v);
  const Matrix through_u = transposed_times(kernels, f, c_v);
  const Matrix through_v = transposed_times(kernels, g, transposed_times(kernels, c, u));
  Matrix slope(c.rows(), c.columns());
  for (std::size_t i = 0; i < c.rows(); ++i) {
    for (std::size_t j = 0; j < c.columns(); ++j) {
      slope(i, j) = 12 * (u(i, 0) * v(j, 0) + through_u(i, 0) + through_v(j, 0));
    }
  }
  return {12 * inner(u, c_v) - 3, std::move(slope)};
}

}  // namespace

Functional association(const Model& model, const Matrix& c, censtau_measure measure) {
  return measure == CENSTAU_MEASURE_RHO ? spearman(model, c) : kendall(model, c);
}

}  // namespace censtau::core
