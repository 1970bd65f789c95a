#include "core/numerics/softmax.hpp"

#include <algorithm>

#include "core/backend/shared/mixture.hpp"

namespace censtau::core {

Softmax::Softmax(Matrix x_basis, Matrix y_basis, const DenseKernels& kernels)
    : kernels_(&kernels),
      x_basis_(std::move(x_basis)),
      y_basis_(std::move(y_basis)),
      y_rows_(y_basis_.transposed()) {}

Matrix Softmax::expand(std::span<const double> theta) const {
  const auto [across, down] = basis();
  Matrix square(across, down);
  for (std::size_t a = 0; a < across; ++a) std::copy_n(&theta[a * down], down, square.row(a));
  return times(*kernels_, x_basis_, times(*kernels_, square, y_rows_));
}

Coefficients Softmax::project(const Matrix& on_grid) const {
  const auto [across, down] = basis();
  const Matrix square = times(*kernels_, transposed_times(*kernels_, x_basis_, on_grid), y_basis_);
  Coefficients theta(size());
  for (std::size_t a = 0; a < across; ++a) std::copy_n(square.row(a), down, &theta[a * down]);
  return theta;
}

Matrix Softmax::weights(std::span<const double> theta) const {
  Matrix c = expand(theta);
  kernels_->exponentiate(c.row(0), c.flat().size(), c.view().maxCoeff(), shared::kLowestLogWeight);
  for (std::size_t i = 0; i < c.rows(); ++i) std::fill(c.row(i) + c.columns(), c.row(i + 1), 0.0);
  const double total = as_const_vector(c.flat()).sum();
  const double inverse = 1 / total;
  for (double& entry : c.flat()) entry *= inverse;
  return c;
}

Matrix through_softmax(const Matrix& c, Matrix values) {
  const double mean = as_const_vector(c.flat()).dot(as_const_vector(values.flat()));
  const std::span<double> entries = values.flat();
  for (std::size_t i = 0; i < entries.size(); ++i) entries[i] = c.flat()[i] * (entries[i] - mean);
  return values;
}

}  // namespace censtau::core
