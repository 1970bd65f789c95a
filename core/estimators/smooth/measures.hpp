// Kendall's tau and Spearman's rho of a mixture with weights c (Bogaerts and Lesaffre 2008,
// equations 4 and 5). With F(i, j) the mean sign of the difference between draws from x's
// components i and j, and G the same for y,
//   tau = sum(c o (F c G')),   rho = 3 (F c 1)' c (G c' 1).
// A window sets the sign to 0 where it cannot order the two draws, and then both are rescaled.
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
  Matrix by_weight;
};

/// How a window of scores orders draws from each two of a grid's components.
struct ComponentOrder {
  /// With `drops_above`, a pair counts only if neither draw is above the window.
  ComponentOrder(const Grid& grid, Bounds window, bool drops_above);

  bool whole;
  Matrix mean_sign;
  /// For each component, its mass below the window and its mass above.
  Matrix outside;
  /// Two draws are ordered if both count, unless both are below the window or both above it. This
  /// holds each component's chance of those three events.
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
  [[nodiscard]] Functional chance_ordered(const Matrix& c) const;
  [[nodiscard]] Functional spearman(const Matrix& c) const;

  censtau_measure measure_;
  const ComponentOrder& x_;
  const ComponentOrder& y_;
  const DenseKernels& kernels_;
};

/// The correlation of the Gaussian copula that has this tau or rho.
inline double correlation_for(censtau_measure measure, double value) {
  return measure == CENSTAU_MEASURE_RHO ? 2 * std::sin(std::numbers::pi / 6 * value)
                                        : std::sin(std::numbers::pi / 2 * value);
}

}  // namespace censtau::core
