#include "core/numerics/softmax.hpp"

#include <algorithm>

namespace censtau::core {
namespace {

/// Multiplies `values` by the softmax's Jacobian at the weights c, which is diag(c) - c c'. It is
/// symmetric, so this serves for directional derivatives and for gradients.
Matrix times_jacobian(const Matrix& c, Matrix values) {
  const auto weights = as_const_vector(c.flat());
  auto entries = as_vector(values.flat());
  const double mean = weights.dot(entries);
  entries.array() = weights.array() * (entries.array() - mean);
  return values;
}

}  // namespace

Softmax::Softmax(Sizes grid, Factor first, Factor second, const DenseKernels& kernels)
    : grid_(grid), first_(std::move(first)), second_(std::move(second)), kernels_(&kernels) {}

shared::BasisView Softmax::view() const {
  return {first_.values.row(0),
          second_.values.row(0),
          first_.row,
          second_.row,
          grid_[0],
          grid_[1],
          size(),
          first_.values.stride()};
}

Coefficients Softmax::padded(std::span<const double> theta) const {
  Coefficients padded_theta(first_.values.stride(), 0.0);
  std::ranges::copy(theta, padded_theta.begin());
  return padded_theta;
}

Matrix Softmax::weights(std::span<const double> theta) const {
  Matrix c(grid_[0], grid_[1]);
  weights(padded(theta).data(), c);
  return c;
}

void Softmax::weights(const double* theta, Matrix& c) const {
  kernels_->combine_basis(view(), theta, c.row(0), c.stride());
  kernels_->softmax(c.row(0), c.rows(), c.columns(), c.stride());
}

Matrix Softmax::log_weights(std::span<const double> theta) const {
  Matrix table(grid_[0], grid_[1]);
  kernels_->combine_basis(view(), padded(theta).data(), table.row(0), table.stride());
  return table;
}

Matrix Softmax::derivative_along(const Matrix& c, std::span<const double> direction) const {
  return times_jacobian(c, log_weights(direction));
}

Coefficients Softmax::gradient(const Matrix& c, Matrix weight_gradient) const {
  return project(times_jacobian(c, std::move(weight_gradient)));
}

Coefficients Softmax::project(const Matrix& on_grid) const {
  Coefficients sums(first_.values.stride());
  kernels_->project_on_basis(view(), on_grid.row(0), on_grid.stride(), sums.data());
  sums.resize(size());
  return sums;
}

}  // namespace censtau::core
