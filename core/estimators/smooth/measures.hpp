// Kendall's tau and Spearman's rho of a mixture with weights c (Bogaerts and Lesaffre 2008,
// equations 4 and 5), with their gradients in c.
//
// Within a component x and y are independent, so the mean product of a pair's two signs factorises.
// Let F(i, j) = 2 Phi((mu_i - mu_j) / (sqrt(2) sigma)) - 1 be the mean sign of the difference
// between draws from x's components i and j, G the same for y, and o the elementwise product. Then
//   tau = sum(c o (F c G')),   rho = 3 (F c 1)' c (G c' 1).
// These cost O(k^3) on a grid of k by k, where the paper's sums have 4 and 6 indices. Its equation
// 5 misprints the indices.
//
// Windows are not in the paper. A window sets the sign to 0 where it cannot order the two draws.
// Tau is then divided by the probability that a pair is ordered, and rho by the standard deviations
// of the mid-ranks. tests/core/optimiser_test.cpp checks the gradients.
#pragma once

#include <censtau/censtau.h>

#include <cmath>
#include <numbers>

#include "core/estimators/smooth/grid.hpp"
#include "core/model/window.hpp"
#include "core/numerics/matrix.hpp"

namespace censtau::core {

/// A function of the mixture's weights, and its gradient in them.
struct Functional {
  double value;
  Matrix weight_gradient;
};

/// How a window of scores orders draws from each two of a grid's components.
struct ComponentOrder {
  /// With `drops_above`, a pair counts only if neither draw is above the window.
  ComponentOrder(const Grid& grid, Bounds window, bool drops_above);

  bool whole;
  /// This is F or G above.
  Matrix mean_sign;
  /// For each component, its mass below the window and its mass above.
  Matrix outside;
  /// Two draws are ordered if both count, unless both are below the window or both above it. The
  /// three columns hold each component's probability that a draw counts, that it is below, and that
  /// it counts and is above.
  Matrix tie_events;
};

class Association {
 public:
  Association(censtau_measure measure, const ComponentOrder& x, const ComponentOrder& y,
              const DenseKernels& kernels)
      : measure_(measure), x_(x), y_(y), kernels_(kernels) {}

  [[nodiscard]] Functional operator()(const Matrix& c) const;
  /// The share of pairs that the window orders in both times.
  [[nodiscard]] double share_ordered(const Matrix& c) const;
  [[nodiscard]] bool windowed() const { return !x_.whole || !y_.whole; }

 private:
  [[nodiscard]] Functional mean_sign_product(const Matrix& c) const;
  [[nodiscard]] Functional probability_ordered(const Matrix& c) const;
  [[nodiscard]] Functional spearman(const Matrix& c) const;

  censtau_measure measure_;
  const ComponentOrder& x_;
  const ComponentOrder& y_;
  const DenseKernels& kernels_;
};

/// The correlation of the Gaussian copula that has this tau or rho.
inline double gaussian_correlation(censtau_measure measure, double value) {
  return measure == CENSTAU_MEASURE_RHO ? 2 * std::sin(std::numbers::pi / 6 * value)
                                        : std::sin(std::numbers::pi / 2 * value);
}

}  // namespace censtau::core
