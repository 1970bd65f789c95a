#include "core/analysis/curve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/analysis/matrix_shape.hpp"
#include "core/analysis/table.hpp"
#include "core/analysis/windows.hpp"
#include "core/inference/warning_causes.hpp"
#include "core/model/part_progress.hpp"
#include "core/model/thresholds.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

/// Chooses about ten round upper ends for x and for y, within follow-up and within `limits`.
std::array<std::vector<double>, 2> default_ends(const Job& job, const Window& limits) {
  constexpr std::size_t kCount = 10;
  Window span = followed_span(job, thresholds::kLeastEventsForCurve);
  // A serial window needs follow-up to the sum of its two upper ends, so each takes half.
  if (job.options[kDesign] == CENSTAU_DESIGN_SERIAL)
    span.x = span.y = {span.y.low / 2, span.y.high / 2};
  if (job.options[kDesign] >= CENSTAU_DESIGN_SEMICOMPETING) span.x = span.y;
  for (const auto& [bounds, limit] : {std::pair(&span.x, limits.x), std::pair(&span.y, limits.y)}) {
    if (limit.high < kInfinity) bounds->high = limit.high;
    if (limit.low >= bounds->low) bounds->low = std::lerp(limit.low, bounds->high, 1.0 / kCount);
  }
  const Bounds both{std::max(span.x.low, span.y.low), std::min(span.x.high, span.y.high)};
  const auto length = [](Bounds bounds) { return bounds.high - bounds.low; };
  // The two times share their ends if their spans overlap by half of the longer one.
  if (2 * length(both) >= std::max(length(span.x), length(span.y)))
    return {round_steps(both, kCount), round_steps(both, kCount)};
  // Otherwise the times are on different scales, and each runs over its separate span.
  std::array ends{round_steps(span.x, kCount), std::vector<double>()};
  const std::vector<double> fine = round_steps(span.y, 4 * kCount);
  for (std::size_t e = 0; e < ends[0].size() && !fine.empty(); ++e)
    ends[1].push_back(fine[e * (fine.size() - 1) / std::max<std::size_t>(1, ends[0].size() - 1)]);
  return ends;
}

}  // namespace

std::vector<Window> curve_windows(const Request& request, const Options& options) {
  const Job job(request.cohort, MatrixShape(request.cohort).deciding(), options);
  Window limits(options);
  if (!options.has(kWithin)) {
    const Window supported = SupportedWindows(job).of(0);
    limits = {{supported.x.low, kInfinity}, {supported.y.low, kInfinity}};
  }
  const Numbers x = options[kEnds];
  const Numbers y = options[kEndsY].empty() ? x : options[kEndsY];
  require_argument(y.size() == x.size() || (y.size() == 1 && !x.empty()),
                   "y needs as many ends as x, or one");
  const std::array ends =
      x.empty() ? default_ends(job, limits)
                : std::array{std::vector(x.begin(), x.end()), std::vector(y.begin(), y.end())};
  if (ends[0].empty() || ends[1].empty())
    throw Failure(CENSTAU_INVALID_DATA,
                  "too few events are seen to choose the windows of a curve; give their ends in "
                  "the option ends");
  std::vector<Window> windows;
  for (std::size_t e = 0; e < ends[0].size(); ++e) {
    const Window& window = windows.emplace_back(Bounds{limits.x.low, ends[0][e]},
                                                Bounds{limits.y.low, ends[1][e % ends[1].size()]});
    require_argument(window.x.low < window.x.high && window.y.low < window.y.high,
                     fmt::format("the window {} is empty", window.text()));
  }
  return windows;
}

Answer run_curve(const Request& request) {
  Options options = with_adjustment(request);
  const std::vector<Window> windows = curve_windows(request, options);
  // The window can choose this design's method, and the widest chooses for the whole curve.
  if (options[kDesign] == CENSTAU_DESIGN_ILLNESS_DEATH) {
    const Window& widest =
        *std::ranges::max_element(windows, {}, [](const Window& window) { return window.y.high; });
    options.set(kMethod, Job(request.cohort, MatrixShape(request.cohort).deciding(),
                             widest.put_into(options))
                             .method->id);
  }
  std::vector<std::vector<Estimate>> by_window;
  for (const Window& window : windows) {
    const double share = 1 / static_cast<double>(windows.size());
    PartProgress part{request.execution, static_cast<double>(by_window.size()) * share, share};
    by_window.push_back(analyse(request.cohort, MatrixShape(request.cohort).deciding(),
                                window.put_into(options), part.execution()));
    for (Estimate& estimate : by_window.back()) estimate.replicates = {};
  }
  Frame frame;
  std::vector<Warned> warned;
  for (std::size_t e = 0; e < windows.size() * by_window[0].size(); ++e) {
    const Window& window = windows[e % windows.size()];
    const Estimate& estimate = by_window[e % windows.size()][e / windows.size()];
    if (estimate.group) frame.add({{"group", *estimate.group}});
    warned.push_back({estimate.warnings});
    frame.add({{"window", window.text()},
               {"x_high", window.x.high},
               {"y_high", window.y.high},
               {"n", static_cast<double>(estimate.n)},
               {"estimate", estimate.value},
               {"se", estimate.se},
               {"ci_low", estimate.ci_low},
               {"ci_high", estimate.ci_high},
               {"warnings", estimate.codes()}});
  }
  for (const Cause& cause : warning_causes(warned)) frame.warnings.push_back(cause.warning);
  const Estimate& first = by_window[0][0];
  frame.note("method", method_names()[first.method]);
  frame.note("measure", kMeasureNames[first.measure]);
  frame.note("backend", kBackendNames[first.backend]);
  return frame;
}

}  // namespace censtau::core
