#include "core/analysis/windows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/estimators/weighting/dabrowska.hpp"
#include "core/inference/follow_up_support.hpp"
#include "core/model/thresholds.hpp"

namespace censtau::core {
namespace {

/// Returns digits * 10^power, exactly as it would be read from text. Adding 0 turns -0 into 0.
double decimal(double digits, int power) {
  return 0.0 + (power < 0 ? digits / std::pow(10.0, -power) : digits * std::pow(10.0, power));
}

/// The roundest number that is at most `slack` below the value.
double round_down(double value, double slack) {
  if (value == 0) return 0;
  for (int power = static_cast<int>(std::ceil(std::log10(std::abs(value) + slack))); power > -300;
       --power) {
    for (const double step : {10.0, 5.0}) {
      // The 1e-13 keeps a value that is round but for floating-point error from losing a whole
      // step.
      const double round = decimal(
          step * std::floor(value / decimal(step, power) * (1 + std::copysign(1e-13, value))),
          power);
      if (value - round <= slack) return round;
    }
  }
  return value;
}

/// How far follow-up reaches into one tail of one time, in the group where it is shortest. For the
/// lower tail (`downwards`) the values are negated.
struct Tail {
  void add(const Times& time, bool downwards, const Frequencies& frequencies) {
    if ((downwards ? time.censoring().left : time.censoring().right) == 0) return;
    const FollowUpSupport support(time, downwards, frequencies);
    needed = needed || support.unseen_before(kInfinity) > thresholds::kMostUnseenInWindow / 2;
    // A group that supports no window is ignored, so that the others still get one.
    if (support.supported_end() <= support.first()) return;
    end = std::min(end, support.supported_end());
    start = std::min(start, support.first());
    // Concentrations crowd against their limit, so rounding may cost only a few of the events.
    const std::size_t events = support.events_by(support.supported_end());
    slack = std::min(slack, support.supported_end() - support.time_of_event(events - events / 10));
  }
  /// Returns `fraction` of the end, rounded inwards by at most 15% of that fraction of the followed
  /// range.
  [[nodiscard]] double rounded(double fraction = 1) const {
    if (std::isinf(end)) return end;
    const double max_slack = 0.15 * (end - start);
    const double min_slack = std::min(max_slack, 0.01 * std::abs(end));
    return round_down(
        end * fraction,
        fraction * (fraction < 1 ? max_slack : std::clamp(slack, min_slack, max_slack)));
  }

  double start = kInfinity;
  double end = kInfinity;
  /// How far the end can move inwards at the cost of a tenth of the events.
  double slack = kInfinity;
  /// Whether enough mass lies beyond follow-up for this tail to need an end at all.
  bool needed = false;
};

/// Returns each time's window end in one tail. The times share one end if their ends differ by at
/// most `kAlike` of the followed range.
std::vector<double> window_ends(std::span<const Tail> tails) {
  constexpr double kAlike = 0.3;
  Tail pooled;
  double furthest = -kInfinity;
  for (const Tail& tail : tails) {
    pooled = {std::min(pooled.start, tail.start), std::min(pooled.end, tail.end),
              std::min(pooled.slack, tail.slack), pooled.needed || tail.needed};
    furthest = std::max(furthest, tail.end);
  }
  const bool alike = pooled.needed && furthest - pooled.end <= kAlike * (pooled.end - pooled.start);
  std::vector<double> ends;
  for (const Tail& tail : tails)
    ends.push_back(alike ? pooled.rounded() : tail.needed ? tail.rounded() : kInfinity);
  return ends;
}

/// Visits the pair's two times in each group that is large enough to support a window.
template <class Visit>
void for_each_group(const Job& job, TimePair pair, Visit visit) {
  const Subsets subsets(job.cohort(), {&pair, 1}, job.options[kExchangeable], {.keeps_rows = true});
  for (std::size_t s = 0; s < subsets.size(); ++s) {
    const Subset subset = subsets.make(s);
    if (subset.sample.subjects() > 2 * thresholds::kLeastFollowedToWindow)
      visit(subset.sample.times[subset.pairs[0].x], subset.sample.times[subset.pairs[0].y],
            subset.sample.frequencies);
  }
}

std::map<std::size_t, Bounds> supported_bounds(const Job& job) {
  // A lone pair is judged on the subjects who have both times. A time in a matrix is judged on all
  // the subjects who have it, so that its window does not depend on its partner.
  std::map<std::size_t, std::size_t> partners;
  for (const auto [x, y] : job.pairs) {
    partners[x] = job.pairs.size() == 1 ? y : x;
    partners[y] = job.pairs.size() == 1 ? x : y;
  }
  std::vector<Tail> upper;
  std::vector<Tail> lower;
  for (const auto& [time, partner] : partners) {
    upper.emplace_back();
    lower.emplace_back();
    for_each_group(
        job, {time, partner},
        [&](const Times& times, const Times& /*partner*/, const Frequencies& frequencies) {
          upper.back().add(times, false, frequencies);
          lower.back().add(times, true, frequencies);
        });
  }
  const std::vector<double> highs = window_ends(upper);
  const std::vector<double> lows = window_ends(lower);
  const censtau_design design = job.options[kDesign];
  // A serial window needs follow-up to the sum of its two ends.
  const double fraction = design == CENSTAU_DESIGN_SERIAL ? 0.5 : 1;
  std::map<std::size_t, Bounds> bounds;
  for (const auto& [time, partner] : partners) {
    const std::size_t t = bounds.size();
    bounds[time] =
        design == CENSTAU_DESIGN_PARALLEL
            ? Bounds{0.0 - lows[t], highs[t]}
            : Bounds{-kInfinity, upper[t].needed ? upper[t].rounded(fraction) : kInfinity};
  }
  return bounds;
}

}  // namespace

Window SupportedWindows::of(std::size_t position) {
  std::call_once(once_, [&] { bounds_by_time_ = supported_bounds(job_); });
  const Bounds y = bounds_by_time_.at(job_.pairs[position].y);
  // In the designs other than parallel, y's follow-up is the subject's, and so bounds both times.
  Bounds x = job_.options[kDesign] == CENSTAU_DESIGN_PARALLEL
                 ? bounds_by_time_.at(job_.pairs[position].x)
                 : y;
  if (!job_.options[kExchangeable])
    return x.low < x.high && y.low < y.high ? Window(x, y) : Window();
  x = {std::max(x.low, y.low), std::min(x.high, y.high)};
  return x.low < x.high ? Window(x, x) : Window();
}

Window followed_span(const Job& job, std::size_t events) {
  Window span;
  for_each_group(
      job, job.pairs.front(), [&](const Times& x, const Times& y, const Frequencies& frequencies) {
        const std::size_t n = frequencies.subjects(x.size());
        for (auto [time, bounds] : {std::pair(&x, &span.x), std::pair(&y, &span.y)}) {
          const FollowUpSupport support(*time, false, frequencies);
          const double low = support.time_of_event(std::min(events, 1 + n / 10));
          const double high = std::min(support.supported_end(), support.time_of_event(n - n / 50));
          // A group with hardly an event has no say, and its own results are warned of.
          if (low < high) *bounds = {std::max(bounds->low, low), std::min(bounds->high, high)};
        }
      });
  return span;
}

std::vector<double> round_steps(Bounds bounds, std::size_t count) {
  const double rough = (bounds.high - bounds.low) / static_cast<double>(count);
  if (!(rough > 0 && rough < kInfinity)) return {};
  const int power = static_cast<int>(std::floor(std::log10(rough)));
  const double lead = rough / decimal(1, power);
  // The step is 1, 2, 5 or 10 times a power of ten, whichever is about nearest in ratio.
  const double digits = lead < 1.5 ? 1 : lead < 3.2 ? 2 : lead < 7 ? 5 : 10;
  std::vector<double> steps;
  const double first = std::ceil(bounds.low / decimal(digits, power));
  for (std::size_t k = 0; k <= 2 * count; ++k) {
    const double value = decimal((first + static_cast<double>(k)) * digits, power);
    if (value <= bounds.high) steps.push_back(value);
  }
  return steps;
}

void name_window(Estimate& estimate, const Options& options) {
  if (estimate.method == CENSTAU_METHOD_DABROWSKA && estimate.measure == CENSTAU_MEASURE_RHO &&
      options[kRestricted])
    estimate.estimand = "Spearman's restricted rho";
  const Window window(options);
  if (window.is_whole()) return;
  if (estimate.method == CENSTAU_METHOD_KENDALL) estimate.estimand = "Kendall's tau";
  estimate.estimand += ", within the window " + window.text();
  if (options[kDesign] == CENSTAU_DESIGN_SERIAL && window.x.high < kInfinity)
    estimate.estimand +=
        fmt::format(", among subjects whose first time is at most {}", window.x.high);
  estimate.note("window", window.text());
}

void offer_window(Estimate& estimate, const Window& window) {
  const std::shared_ptr<const Estimate> windowed = std::exchange(estimate.in_window, nullptr);
  if (!windowed || std::isnan(windowed->value)) return;
  estimate.note("window", window.text());
  for (const auto& [name, value] :
       {std::pair("window_estimate", windowed->value), std::pair("window_se", windowed->se),
        std::pair("window_ci_low", windowed->ci_low),
        std::pair("window_ci_high", windowed->ci_high)}) {
    if (!std::isnan(value)) estimate.note(name, value);
  }
  if (!windowed->warnings.empty()) estimate.note("window_warnings", windowed->codes());

  const Phrase remedy(
      "a window gives an estimate that the data itself supports; ask for {--within=}",
      window.text());
  const auto existing = std::ranges::find_if(estimate.warnings, [](const Warning& warning) {
    return warning.code == "mass_beyond_follow_up" || warning.code == "weakly_identified";
  });
  if (existing != estimate.warnings.end()) {
    existing->remedy = remedy;
  } else if (!estimate.allows_for_extrapolation) {
    estimate.warn("mass_beyond_follow_up", "over a tenth of the events are outside follow-up",
                  "the estimate is in part extrapolated", remedy);
  }
}

}  // namespace censtau::core
