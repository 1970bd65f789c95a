#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>

#include "core/backend/work.hpp"

namespace censtau::cuda {

/// Keeps launches short: a display's watchdog ends one that takes a few seconds, and none can be
/// interrupted.
struct Pacing {
  [[nodiscard]] double seconds(const core::Work& work) const { return work.busy_seconds(rates); }
  /// Returns how many jobs of the size `each` one launch may take, from 1 to `wanted`.
  [[nodiscard]] std::size_t fitting(const core::Work& each, std::size_t wanted) const {
    const double most = longest / seconds(each);
    return most < static_cast<double>(wanted) ? std::max<std::size_t>(1, std::lround(most))
                                              : wanted;
  }
  /// Returns the number of launches, or of pieces of one thread's steps, into which a job of this
  /// length must be cut.
  [[nodiscard]] std::size_t cuts(double job_seconds) const {
    return static_cast<std::size_t>(std::clamp(std::ceil(job_seconds / longest), 1.0, 1e9));
  }

  core::DeviceRates rates{1, 1, 1, 1};
  double longest = 1;
  /// This is called between launches, and throws to cancel.
  std::function<void()> poll = [] {};
};

}  // namespace censtau::cuda
