#pragma once

#include <array>

#include "core/data/rows.hpp"
#include "core/estimators/weighting/ranked_window.hpp"

namespace censtau::core {

/// Two times that are each censored on one side, made right-censored and ranked on one scale.
struct RightCensoredPair {
  RightCensoredPair(const Sample& sample, TimePair pair, const Window& window);

  [[nodiscard]] std::span<const shared::Rank> ranks_of(std::size_t axis) const {
    return std::span(ranks).subspan(axis * times[0].size(), times[0].size());
  }
  [[nodiscard]] RankedWindow rank_window(std::size_t axis, Bounds bounds) const {
    return {times[axis], ranks_of(axis), bounds.reflected_if(reflected[axis])};
  }
  [[nodiscard]] Rows rows(const Sample& sample) const { return {sample, ranks_of(0), ranks_of(1)}; }
  /// Reflecting exactly one of the times changes the sign of tau and rho.
  [[nodiscard]] double sign() const { return reflected[0] == reflected[1] ? 1 : -1; }

  /// Whether each time was left-censored, and so has been negated.
  std::array<bool, 2> reflected;
  std::array<Times, 2> times;
  Buffer<shared::Rank> ranks;
  bool windowed;
  std::array<RankedWindow, 2> windows;
};

}  // namespace censtau::core
