#pragma once

#include <cstddef>

#include "core/estimators/smooth/scale.hpp"

namespace censtau::core {

/// One axis of the mixture: normal components with equally spaced means and one standard deviation.
class Grid {
 public:
  Grid(std::size_t size, double sd_in_spacings)
      : size_(size),
        spacing_(2 * kGridEdge / static_cast<double>(size - 1)),
        sd_(sd_in_spacings * spacing_) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] double spacing() const { return spacing_; }
  [[nodiscard]] double sd() const { return sd_; }
  [[nodiscard]] double point(std::size_t i) const {
    return static_cast<double>(i) * spacing_ - kGridEdge;
  }

  /// Adds `factor` times each component's probability of the scores (low, high], or its density
  /// where they are equal.
  void add_components(double low, double high, double factor, double* sums) const {
    add_components(low, high, factor, sums, sd_);
  }
  /// Does the same for components whose standard deviation is `sd`.
  void add_components(double low, double high, double factor, double* sums, double sd) const;

 private:
  std::size_t size_;
  double spacing_;
  double sd_;
};

}  // namespace censtau::core
