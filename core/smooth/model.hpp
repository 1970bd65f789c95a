#pragma once

#include <array>
#include <vector>

#include "core/smooth/likelihood.hpp"

namespace censtau::core {

using Coefficients = std::vector<double>;
using Penalties = std::array<double, 2>;
using Sizes = std::array<std::size_t, 2>;

/// The softmax's Jacobian at the weights c, which is symmetric, times `values`.
Matrix through_softmax(const Matrix& c, Matrix values);

/// The mixture's weights as a function of its coefficients: the softmax of x_basis theta y_basis'.
class Model {
 public:
  Model(const Grid& x, const Grid& y, Sizes basis, const DenseKernels& kernels);

  [[nodiscard]] const Grid& x_grid() const { return *x_grid_; }
  [[nodiscard]] const Grid& y_grid() const { return *y_grid_; }
  [[nodiscard]] const Matrix& x_basis() const { return x_basis_; }
  [[nodiscard]] const Matrix& y_basis() const { return y_basis_; }
  [[nodiscard]] const DenseKernels& kernels() const { return *kernels_; }
  [[nodiscard]] Sizes basis() const { return {x_basis_.columns(), y_basis_.columns()}; }
  [[nodiscard]] std::size_t size() const { return x_basis_.columns() * y_basis_.columns(); }

  [[nodiscard]] Matrix weights(const Coefficients& theta) const;
  /// How the weights c move as the coefficients move along `direction`.
  [[nodiscard]] Matrix push_forward(const Matrix& c, const Coefficients& direction) const;
  /// From a function's derivative by the weights to its derivative by the coefficients.
  [[nodiscard]] Coefficients pull_back(const Matrix& c, Matrix by_weight) const;

  /// The same from its derivative by the log weights.
  [[nodiscard]] Coefficients project(const Matrix& on_grid) const;

  /// Adds to a lower triangle each grid point's amount times the outer product of its basis values,
  /// less their means under c.
  void add_spread(const Matrix& c, const Matrix& amounts, Matrix& lower) const;

  /// The penalty is half the sum of these times the squared coefficients.
  [[nodiscard]] std::vector<double> precision(Penalties penalties) const;

  /// The coefficients of a standard bivariate normal density, as nearly as the grid allows.
  [[nodiscard]] Coefficients normal(double correlation) const;
  /// The coefficients of another basis on the same grid, cut or filled with zeros.
  [[nodiscard]] Coefficients adopt(const Coefficients& theta, Sizes basis) const;

 private:
  [[nodiscard]] Matrix expand(const Coefficients& theta) const;

  const Grid* x_grid_;
  const Grid* y_grid_;
  const DenseKernels* kernels_;
  Matrix x_basis_;
  Matrix y_basis_;
  Matrix y_rows_;
};

}  // namespace censtau::core
