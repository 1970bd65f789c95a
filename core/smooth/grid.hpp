#pragma once

#include <cstddef>
#include <vector>

#include "core/numerics/matrix.hpp"
#include "core/smooth/scale.hpp"

namespace censtau::core {

/// One axis of the mixture: equally spaced Gaussians, and the basis in which their log weights are
/// written. That basis is the eigenvectors of the third-difference penalty, smoothest first. The
/// penalty all but removes the rough ones, so leaving them out makes a fine grid as cheap as a
/// coarse one.
class Grid {
 public:
  explicit Grid(std::size_t size);

  static double sd_for(std::size_t size) {
    return 2.0 / 3 * 2 * kGridEdge / static_cast<double>(size - 1);
  }

  [[nodiscard]] std::size_t size() const { return points_.size(); }
  [[nodiscard]] double point(std::size_t i) const { return points_[i]; }
  [[nodiscard]] double spacing() const { return points_[1] - points_[0]; }
  [[nodiscard]] double sd() const { return sd_for(size()); }

  /// Adds `factor` times each Gaussian's probability of the scores (low, high], or its density
  /// where they are equal.
  void add_components(double low, double high, double factor, double* out) const {
    add_components(low, high, factor, out, sd());
  }
  /// The same, were their standard deviation `width`.
  void add_components(double low, double high, double factor, double* out, double width) const;

  /// The first `count` basis vectors, as columns.
  [[nodiscard]] Matrix basis(std::size_t count) const;
  /// A basis vector's sum of squared third differences; 0 for the first three, the polynomials.
  [[nodiscard]] double roughness(std::size_t vector) const { return roughness_[vector]; }
  /// Its sum of squared differences of any order.
  [[nodiscard]] double differences(std::size_t vector, int order) const;
  /// The coefficient of the highest power in one of the polynomials.
  [[nodiscard]] double leading(std::size_t degree) const;

  /// Entry (i, j) is the chance that a draw from Gaussian i exceeds one from Gaussian j.
  [[nodiscard]] const Matrix& exceeds() const { return exceeds_; }

 private:
  std::vector<double> points_;
  Matrix vectors_;
  std::vector<double> roughness_;
  Matrix exceeds_;
};

}  // namespace censtau::core
