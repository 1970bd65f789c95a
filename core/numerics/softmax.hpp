#pragma once

#include <array>
#include <vector>

#include "core/numerics/matrix.hpp"
#include "core/shared/mixture.hpp"

namespace censtau::core {

using Coefficients = std::vector<double>;
/// A count for x, and one for y.
using Sizes = std::array<std::size_t, 2>;

/// Weights on a grid as a function of coefficients: c = exp(a) / sum(exp(a)), where the log weights
/// a are a linear combination of basis functions. Each of those is a product of two factors.
class Softmax {
 public:
  /// One factor of every basis function: a column for each function, and a row for each value of
  /// the coordinate that the factor depends on.
  struct Factor {
    Matrix values;
    shared::RowOfPoint row;
  };

  Softmax(Sizes grid, Factor first, Factor second, const DenseKernels& kernels);

  [[nodiscard]] std::size_t size() const { return first_.values.columns(); }
  [[nodiscard]] const Factor& first() const { return first_; }
  [[nodiscard]] const Factor& second() const { return second_; }
  [[nodiscard]] shared::BasisView view() const;
  [[nodiscard]] const DenseKernels& kernels() const { return *kernels_; }

  /// Returns a, which lacks the constant that makes the weights add up to 1.
  [[nodiscard]] Matrix log_weights(std::span<const double> theta) const;
  [[nodiscard]] Matrix weights(std::span<const double> theta) const;
  /// Writes the weights for a padded theta into a matrix of the grid's shape.
  void weights(const double* theta, Matrix& c) const;

  /// The derivative of the weights c as the coefficients move along `direction`.
  [[nodiscard]] Matrix derivative_along(const Matrix& c, std::span<const double> direction) const;
  /// Applies the chain rule, to turn a function's gradient in the weights into its gradient in the
  /// coefficients.
  [[nodiscard]] Coefficients gradient(const Matrix& c, Matrix weight_gradient) const;
  /// Each basis function's sum of products with a table on the grid.
  [[nodiscard]] Coefficients project(const Matrix& on_grid) const;

 private:
  [[nodiscard]] Coefficients padded(std::span<const double> theta) const;

  Sizes grid_;
  Factor first_;
  Factor second_;
  const DenseKernels* kernels_;
};

}  // namespace censtau::core
