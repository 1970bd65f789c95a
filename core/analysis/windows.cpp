#include "core/analysis/windows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/estimators/weighting/dabrowska.hpp"
#include "core/inference/follow_up_support.hpp"
#include "core/model/thresholds.hpp"

namespace censtau::core {
namespace {

/// A multiple of a power of ten, exactly as it would be read from text.
double decimal(double digits, int power) {
  return 0.0 + (power < 0 ? digits / std::pow(10.0, -power) : digits * std::pow(10.0, power));
}

/// The roundest number that is at most `slack` below the value.
double round_down(double value, double slack) {
  if (value == 0) return 0;
  for (int power = static_cast<int>(std::ceil(std::log10(std::abs(value) + slack))); power > -300;
       --power) {
    for (const double step : {10.0, 5.0}) {
      const double round = decimal(
          step * std::floor(value / decimal(step, power) * (1 + std::copysign(1e-13, value))),
          power);
      if (value - round <= slack) return round;
    }
  }
  return value;
}

/// One side of one time, over all groups. Downwards, its values are negated.
struct Side {
  void add(const Times& time, bool downwards) {
    if ((downwards ? time.censoring().left : time.censoring().right) == 0) return;
    const FollowUpSupport reach(time, downwards);
    needed = needed || reach.unseen_before(kInfinity) > thresholds::kMostUnseenInWindow / 2;
    // A group that supports no window does not take it from the others.
    if (reach.supported_end() <= reach.first()) return;
    end = std::min(end, reach.supported_end());
    start = std::min(start, reach.first());
    // Concentrations crowd against their limit, so rounding may cost only a few of the events.
    const std::size_t events = reach.events_by(reach.supported_end());
    slack = std::min(slack, reach.supported_end() - reach.time_of_event(events - events / 10));
  }
  [[nodiscard]] double rounded(double part = 1) const {
    if (std::isinf(end)) return end;
    const double most = 0.15 * (end - start);
    const double least = std::min(most, 0.01 * std::abs(end));
    return round_down(end * part, part * (part < 1 ? most : std::clamp(slack, least, most)));
  }

  double start = kInfinity;
  double end = kInfinity;
  double slack = kInfinity;
  bool needed = false;
};

/// Each time's end on one side. Times that are all followed about equally far share one.
std::vector<double> ends_of(std::span<const Side> sides) {
  constexpr double kAlike = 0.3;
  Side all;
  double furthest = -kInfinity;
  for (const Side& side : sides) {
    all = {std::min(all.start, side.start), std::min(all.end, side.end),
           std::min(all.slack, side.slack), all.needed || side.needed};
    furthest = std::max(furthest, side.end);
  }
  const bool alike = all.needed && furthest - all.end <= kAlike * (all.end - all.start);
  std::vector<double> ends;
  for (const Side& side : sides)
    ends.push_back(alike ? all.rounded() : side.needed ? side.rounded() : kInfinity);
  return ends;
}

template <class Visit>
void for_each_group(const Job& job, TimePair pair, Visit visit) {
  const Subsets subsets(job.cohort(), {&pair, 1}, job.options[kExchangeable]);
  for (std::size_t s = 0; s < subsets.size(); ++s) {
    const Subset subset = subsets.make(s);
    if (subset.sample.size > 2 * thresholds::kLeastFollowedToWindow)
      visit(subset.sample.times[subset.pairs[0].x], subset.sample.times[subset.pairs[0].y]);
  }
}

std::map<std::size_t, Bounds> supported_bounds(const Job& job) {
  // A lone pair is judged on the subjects who have both times, and a matrix's time on all its own.
  std::map<std::size_t, std::size_t> partners;
  for (const auto [x, y] : job.pairs) {
    partners[x] = job.pairs.size() == 1 ? y : x;
    partners[y] = job.pairs.size() == 1 ? x : y;
  }
  std::vector<Side> upper;
  std::vector<Side> lower;
  for (const auto& [time, partner] : partners) {
    upper.emplace_back();
    lower.emplace_back();
    for_each_group(job, {time, partner}, [&](const Times& times, const Times& /*partner*/) {
      upper.back().add(times, false);
      lower.back().add(times, true);
    });
  }
  const std::vector<double> highs = ends_of(upper);
  const std::vector<double> lows = ends_of(lower);
  const censtau_design design = job.options[kDesign];
  // A serial window needs follow-up to the sum of its two ends.
  const double part = design == CENSTAU_DESIGN_SERIAL ? 0.5 : 1;
  std::map<std::size_t, Bounds> bounds;
  for (const auto& [time, partner] : partners) {
    const std::size_t t = bounds.size();
    bounds[time] = design == CENSTAU_DESIGN_PARALLEL
                       ? Bounds{0.0 - lows[t], highs[t]}
                       : Bounds{-kInfinity, upper[t].needed ? upper[t].rounded(part) : kInfinity};
  }
  return bounds;
}

}  // namespace

Window SupportedWindows::of(std::size_t position) {
  std::call_once(once_, [&] { of_time_ = supported_bounds(job_); });
  const Bounds y = of_time_.at(job_.pairs[position].y);
  // Under the other designs y's follow-up is everyone's.
  Bounds x =
      job_.options[kDesign] == CENSTAU_DESIGN_PARALLEL ? of_time_.at(job_.pairs[position].x) : y;
  if (!job_.options[kExchangeable])
    return x.low < x.high && y.low < y.high ? Window(x, y) : Window();
  x = {std::max(x.low, y.low), std::min(x.high, y.high)};
  return x.low < x.high ? Window(x, x) : Window();
}

Window followed_span(const Job& job, std::size_t events) {
  Window span;
  for_each_group(job, job.pairs.front(), [&](const Times& x, const Times& y) {
    for (auto [time, bounds] : {std::pair(&x, &span.x), std::pair(&y, &span.y)}) {
      const FollowUpSupport reach(*time, false);
      bounds->low =
          std::max(bounds->low, reach.time_of_event(std::min(events, 1 + time->size() / 10)));
      bounds->high = std::min({bounds->high, reach.supported_end(),
                               reach.time_of_event(time->size() - time->size() / 50)});
    }
  });
  return span;
}

std::vector<double> round_steps(Bounds bounds, std::size_t count) {
  const double rough = (bounds.high - bounds.low) / static_cast<double>(count);
  if (!(rough > 0 && rough < kInfinity)) return {};
  const int power = static_cast<int>(std::floor(std::log10(rough)));
  const double lead = rough / decimal(1, power);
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
  const std::shared_ptr<const Estimate> own = std::exchange(estimate.in_window, nullptr);
  if (!own || std::isnan(own->value)) return;
  estimate.note("window", window.text());
  for (const auto& [name, value] :
       {std::pair("window_estimate", own->value), std::pair("window_se", own->se),
        std::pair("window_ci_low", own->ci_low), std::pair("window_ci_high", own->ci_high)}) {
    if (!std::isnan(value)) estimate.note(name, value);
  }
  if (!own->warnings.empty()) estimate.note("window_warnings", own->codes());

  const Phrase remedy(
      "a window gives an estimate that the data itself supports; ask for {--within=}",
      window.text());
  const auto said = std::ranges::find_if(estimate.warnings, [](const Warning& warning) {
    return warning.code == "mass_beyond_follow_up" || warning.code == "weakly_identified";
  });
  if (said != estimate.warnings.end()) {
    said->remedy = remedy;
  } else if (!estimate.allows_for_extrapolation) {
    estimate.warn("mass_beyond_follow_up", "over a tenth of the events are outside follow-up",
                  "the estimate is in part extrapolated", remedy);
  }
}

}  // namespace censtau::core
