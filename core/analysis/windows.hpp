// The windows that a job's data supports, in round numbers. A time has one window, whatever its
// group and whichever time it is paired with.
#pragma once

#include <map>
#include <mutex>

#include "core/analysis/job.hpp"

namespace censtau::core {

class SupportedWindows {
 public:
  explicit SupportedWindows(const Job& job) : job_(job) {}

  /// The window for the job's pair at `position`. It is whole if none is needed or none can be had.
  Window of(std::size_t position);

 private:
  const Job& job_;
  std::once_flag once_;
  std::map<std::size_t, Bounds> bounds_by_time_;
};

/// For each time, the span from its `events`-th event (earlier in a small sample) to the end of
/// adequate follow-up, in every group.
Window followed_span(const Job& job, std::size_t events);

/// Returns about `count` round numbers, evenly spaced within the bounds.
std::vector<double> round_steps(Bounds bounds, std::size_t count);

/// Says in the estimand which window the options ask for.
void name_window(Estimate& estimate, const Options& options);

/// Puts `in_window` into the details, and warns of extrapolation that the interval leaves out.
void offer_window(Estimate& estimate, const Window& window);

}  // namespace censtau::core
