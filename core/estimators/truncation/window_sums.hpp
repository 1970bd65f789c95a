// What both ways of counting the pairs of window_pairs.hpp take and give.
#pragma once

#include <array>

#include "core/data/sample.hpp"

namespace censtau::core {

/// A sample of x and y, and each subject's window. An end that was not given is infinite.
struct Windows {
  [[nodiscard]] double lower(std::size_t i) const {
    if (!x_is_covariate) return sample.times[0].left()[i];
    return sample.lower.empty() ? -kInfinity : sample.lower[i];
  }
  [[nodiscard]] double upper(std::size_t i) const {
    return sample.upper.empty() ? kInfinity : sample.upper[i];
  }
  [[nodiscard]] bool tests_both_ends() const { return !sample.upper.empty() && !x_is_covariate; }

  const Sample& sample;
  bool x_is_covariate;
};

/// Sums over comparable pairs. Score 0 is of y against x, and score 1 of y against the windows'
/// upper ends.
struct WindowSums {
  WindowSums& add(const WindowSums& other, double times) {
    for (std::size_t k = 0; k < 2; ++k) scores[k] += times * other.scores[k];
    for (std::size_t k = 0; k < 3; ++k) products[k] += times * other.products[k];
    for (std::size_t k = 0; k < 3; ++k) counts[k] += times * other.counts[k];
    weight += times * other.weight;
    partly_comparable += times * other.partly_comparable;
    return *this;
  }

  double weight = 0;
  std::array<double, 2> scores{};
  std::array<double, 3> products{};  // Of the weighted scores: 0 by 0, 0 by 1, and 1 by 1.
  std::array<double, 3> counts{};    // Discordant, tied and concordant.
  double partly_comparable = 0;      // The weight of the pairs that may not be comparable.
};

}  // namespace censtau::core
