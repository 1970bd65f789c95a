#pragma once

#include <algorithm>
#include <span>

#include "core/data/follow_up.hpp"
#include "core/model/window.hpp"

namespace censtau::core {

/// One time's window among the ranks of its follow-up.
struct RankedWindow {
  RankedWindow() = default;
  RankedWindow(const Times& follow_up, std::span<const shared::Rank> ranks, Bounds bounds);

  [[nodiscard]] bool is_below(std::uint32_t rank) const { return rank < first; }
  /// With an event beyond the window taken as unseen.
  [[nodiscard]] std::uint32_t seen(std::uint32_t rank) const {
    return rank > last ? rank | 1 : rank;
  }
  /// As if follow-up ended with the window.
  [[nodiscard]] std::uint32_t cut(std::uint32_t rank) const { return std::min(rank, last); }
  /// What another subject's rank must exceed for the window to put this event before it.
  [[nodiscard]] std::uint32_t lead(std::uint32_t rank) const {
    return rank < first ? first - 1 : rank;
  }

  /// The even rank of the first value inside, or 0 if none is below.
  std::uint32_t first = 0;
  /// The odd rank after the last value inside.
  std::uint32_t last = UINT32_MAX;
};

}  // namespace censtau::core
