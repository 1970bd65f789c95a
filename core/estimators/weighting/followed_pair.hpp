#pragma once

#include <array>

#include "core/data/rows.hpp"
#include "core/estimators/weighting/ranked_window.hpp"

namespace censtau::core {

/// Two times that are each censored on one side, as right-censored ones, ranked on one scale.
struct FollowedPair {
  FollowedPair(const Sample& sample, TimePair pair, const Window& window);

  [[nodiscard]] std::span<const shared::Rank> ranks_of(std::size_t axis) const {
    return std::span(ranks).subspan(axis * times[0].size(), times[0].size());
  }
  [[nodiscard]] RankedWindow place(std::size_t axis, Bounds bounds) const {
    return {times[axis], ranks_of(axis), bounds.turned(turned[axis])};
  }
  [[nodiscard]] Rows rows(const Sample& sample) const { return {sample, ranks_of(0), ranks_of(1)}; }
  [[nodiscard]] double sign() const { return turned[0] == turned[1] ? 1 : -1; }

  /// Which were left-censored, and are reflected.
  std::array<bool, 2> turned;
  std::array<Times, 2> times;
  Buffer<shared::Rank> ranks;
  bool windowed;
  std::array<RankedWindow, 2> windows;
};

}  // namespace censtau::core
