#pragma once

#include <array>
#include <vector>

#include "core/numerics/softmax.hpp"
#include "core/smooth/grid.hpp"

namespace censtau::core {

using Penalties = std::array<double, 2>;

/// The mixture's weights on two grids, and the penalty on their coefficients.
class Model : public Softmax {
 public:
  Model(const Grid& x, const Grid& y, Sizes basis, const DenseKernels& kernels);

  [[nodiscard]] const Grid& x_grid() const { return *x_grid_; }
  [[nodiscard]] const Grid& y_grid() const { return *y_grid_; }

  /// How the weights c move as the coefficients move along `direction`.
  [[nodiscard]] Matrix push_forward(const Matrix& c, const Coefficients& direction) const;
  /// From a function's derivative by the weights to its derivative by the coefficients.
  [[nodiscard]] Coefficients pull_back(const Matrix& c, Matrix by_weight) const;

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
  const Grid* x_grid_;
  const Grid* y_grid_;
};

}  // namespace censtau::core
