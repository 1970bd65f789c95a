#include "core/estimators/weighting/ranked_window.hpp"

namespace censtau::core {

RankedWindow::RankedWindow(const Times& follow_up, std::span<const shared::Rank> ranks,
                           Bounds bounds) {
  if (bounds.is_whole()) return;
  std::uint32_t last_below = 0;
  std::uint32_t first_not_below = UINT32_MAX;
  last = 1;
  for (std::size_t i = 0; i < ranks.size(); ++i) {
    const std::uint32_t after = ranks[i].low | 1;
    if (follow_up.left()[i] <= bounds.high) last = std::max(last, after);
    if (follow_up.left()[i] < bounds.low) {
      last_below = std::max(last_below, after);
    } else {
      first_not_below = std::min(first_not_below, after - 1);
    }
  }
  if (last_below > 0) first = first_not_below < UINT32_MAX ? first_not_below : last_below + 1;
}

}  // namespace censtau::core
