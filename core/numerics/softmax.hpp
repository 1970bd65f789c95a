#pragma once

#include <array>
#include <vector>

#include "core/numerics/matrix.hpp"

namespace censtau::core {

using Coefficients = std::vector<double>;
using Sizes = std::array<std::size_t, 2>;

/// Weights on a grid as a function of coefficients: the softmax of x_basis theta y_basis'. Each
/// basis begins with a constant.
class Softmax {
 public:
  Softmax(Matrix x_basis, Matrix y_basis, const DenseKernels& kernels);

  [[nodiscard]] const Matrix& x_basis() const { return x_basis_; }
  [[nodiscard]] const Matrix& y_basis() const { return y_basis_; }
  [[nodiscard]] const DenseKernels& kernels() const { return *kernels_; }
  [[nodiscard]] Sizes basis() const { return {x_basis_.columns(), y_basis_.columns()}; }
  [[nodiscard]] std::size_t size() const { return x_basis_.columns() * y_basis_.columns(); }

  /// The log weights, but for a constant.
  [[nodiscard]] Matrix expand(std::span<const double> theta) const;
  [[nodiscard]] Matrix weights(std::span<const double> theta) const;
  /// From a function's derivative by the log weights to its derivative by the coefficients.
  [[nodiscard]] Coefficients project(const Matrix& on_grid) const;

 private:
  const DenseKernels* kernels_;
  Matrix x_basis_;
  Matrix y_basis_;
  Matrix y_rows_;
};

/// The softmax's Jacobian at the weights c, which is symmetric, times `values`.
Matrix through_softmax(const Matrix& c, Matrix values);

}  // namespace censtau::core
