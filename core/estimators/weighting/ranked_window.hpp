#pragma once

#include <algorithm>
#include <span>

#include "core/data/follow_up.hpp"
#include "core/model/window.hpp"

namespace censtau::core {

/// One time's window, in the ranks of rank_follow_up(): even for an event, and odd for a censoring.
struct RankedWindow {
  RankedWindow() = default;
  RankedWindow(const Times& follow_up, std::span<const shared::Rank> ranks, Bounds bounds);

  [[nodiscard]] bool is_below(std::uint32_t rank) const { return rank < first; }
  /// Turns an event beyond the window into a censoring at the same time.
  [[nodiscard]] std::uint32_t censor_beyond_window(std::uint32_t rank) const {
    return rank > last ? rank | 1 : rank;
  }
  /// The rank if follow-up had ended with the window.
  [[nodiscard]] std::uint32_t end_follow_up(std::uint32_t rank) const {
    return std::min(rank, last);
  }
  /// The rank that another subject must exceed to be after this event. Two subjects below the
  /// window are not ordered, so for an event there the other must reach the window.
  [[nodiscard]] std::uint32_t comparison_rank(std::uint32_t rank) const {
    return rank < first ? first - 1 : rank;
  }

  /// The even rank of the first value inside, or 0 if none is below.
  std::uint32_t first = 0;
  /// The odd rank after the last value inside.
  std::uint32_t last = UINT32_MAX;
};

}  // namespace censtau::core
