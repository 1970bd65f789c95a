#include "core/estimators/weighting/right_censored_pair.hpp"

namespace censtau::core {

RightCensoredPair::RightCensoredPair(const Sample& sample, TimePair pair, const Window& window)
    : reflected{!right_censored(sample.times[pair.x]), !right_censored(sample.times[pair.y])},
      times{as_right_censored(sample.times[pair.x], sample.frequencies),
            as_right_censored(sample.times[pair.y], sample.frequencies)},
      ranks(rank_follow_up(std::array<const Times*, 2>{times.data(), &times[1]})),
      windowed(!window.is_whole()),
      windows{rank_window(0, window.x), rank_window(1, window.y)} {}

}  // namespace censtau::core
