#pragma once

#include <censtau/censtau.h>

#include <cmath>
#include <numbers>

#include "core/model/window.hpp"
#include "core/smooth/model.hpp"

namespace censtau::core {

/// A function of the mixture's weights, and its derivative by each.
struct Functional {
  double value;
  Matrix by_weight;
};

/// Kendall's tau or Spearman's rho of mixtures on one model's grids.
class Association {
 public:
  /// The window is in scores. With `first_inside`, only subjects whose x is not above it count.
  Association(const Model& model, censtau_measure measure, const Window& window = {},
              bool first_inside = false);

  /// Of the mixture with weights c.
  [[nodiscard]] Functional operator()(const Matrix& c) const;
  /// The share of pairs that the window orders in both times.
  [[nodiscard]] double usable(const Matrix& c) const;
  [[nodiscard]] bool windowed() const { return !axes_.empty(); }

 private:
  /// For draws from an axis's Gaussians i and j: the mean sign of their difference where the window
  /// orders them, and the chance that it does. And each one's mass below and above it.
  struct Axis {
    Matrix order;
    Matrix ordered;
    Matrix outside;
  };
  static Axis within(const Grid& grid, Bounds bounds, bool drops_above);
  [[nodiscard]] Functional over_pairs(const Matrix& c, Matrix Axis::*table) const;
  [[nodiscard]] Functional window_rho(const Matrix& c) const;

  const Grid* x_grid_;
  const Grid* y_grid_;
  const DenseKernels* kernels_;
  censtau_measure measure_;
  std::vector<Axis> axes_;  // Empty without a window.
};

/// The correlation of the Gaussian copula with this tau.
inline double correlation_for(double tau) { return std::sin(std::numbers::pi / 2 * tau); }

}  // namespace censtau::core
