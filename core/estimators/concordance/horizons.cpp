// The concordance index at each of several horizons. Each is a separate analysis, so the intervals
// are pointwise.
#include <algorithm>

#include "core/estimators/concordance/cindex.hpp"
#include "core/estimators/concordance/scored_cohort.hpp"
#include "core/model/part_progress.hpp"

namespace censtau::core {
namespace {

/// Quantiles of the times of the events in the window, up to the last.
std::vector<double> default_horizons(const Times& time, Bounds window) {
  constexpr std::size_t kCount = 20;
  std::vector<double> events;
  for (const double right : time.right()) {
    if (right < kInfinity && right >= window.low && right <= window.high) events.push_back(right);
  }
  if (events.empty()) return {0};
  std::ranges::sort(events);
  std::vector<double> horizons;
  for (std::size_t k = 1; k <= kCount; ++k)
    horizons.push_back(events[(k * events.size() - 1) / kCount]);
  return horizons;
}

}  // namespace

Answer run_cindex_curve(const Request& request) {
  request.cohort.require_time(request.times[0]);
  const Bounds window = concordance::window_of(request.options);
  const Numbers asked = request.options[kHorizons];
  std::vector<double> horizons =
      asked.empty() ? default_horizons(request.cohort.times[request.times[0]], window)
                    : std::vector(asked.begin(), asked.end());
  std::ranges::sort(horizons);
  horizons.erase(std::unique(horizons.begin(), horizons.end()), horizons.end());

  std::vector<std::vector<Estimate>> by_horizon;
  for (const double horizon : horizons) {
    const Options options = concordance::with_window(request.options, {window.low, horizon});
    const double share = 1 / static_cast<double>(horizons.size());
    PartProgress progress{request.execution, share * static_cast<double>(by_horizon.size()), share};
    by_horizon.push_back(
        concordance::indices({request.cohort, request.times, options, progress.execution()}));
  }

  Frame frame;
  for (std::size_t e = 0; e < by_horizon.back().size(); ++e) {
    for (std::size_t h = 0; h < horizons.size(); ++h) {
      const Estimate& point = by_horizon[h][e];
      if (point.group) frame.add({{"group", *point.group}});
      frame.add({{"term", point.x},
                 {"horizon", horizons[h]},
                 {"events", point.number("events")},
                 {"estimate", point.value},
                 {"se", point.se},
                 {"ci_low", point.ci_low},
                 {"ci_high", point.ci_high},
                 {"warnings", point.codes()}});
    }
  }
  // The last horizon has every warning about the data. The others' are in their rows.
  for (const Estimate& last : by_horizon.back()) {
    for (Warning warning : last.warnings) {
      const auto has_it = [&](const Estimate& other) {
        return std::ranges::count(other.warnings, warning) > 0;
      };
      if (!std::ranges::all_of(by_horizon.back(), has_it))
        warning.group = last.group ? *last.group + ": " + last.x : last.x;
      frame.absorb(warning);
    }
  }
  frame.note("method", kWeightingNames.at(static_cast<std::size_t>(request.options[kWeighting])));
  frame.note("backend", kBackendNames.at(by_horizon.back().front().backend));
  return frame;
}

}  // namespace censtau::core
