#include "core/smooth/identification.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/data/derived_times.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core {
namespace {

/// The share of pairs censored on the same side, which have no order but what the fit gives them.
double hidden_share(const censtau_censoring_counts& counts) {
  const auto n = static_cast<double>(counts.exact + counts.left + counts.interval + counts.right);
  return std::pow(static_cast<double>(counts.left) / n, 2) +
         std::pow(static_cast<double>(counts.right) / n, 2);
}

/// The fitted share of times before the first of their finite ends, or after the last.
double mass_unseen(const Scale& scale, const Times& time) {
  double first = kInfinity;
  double last = -kInfinity;
  for (const std::span<const double> ends : {time.left(), time.right()}) {
    for (const double end : ends) {
      if (std::isinf(end)) continue;
      first = std::min(first, end);
      last = std::max(last, end);
    }
  }
  const double widening = half_time_unit(time);
  return std::max(time.censoring().left > 0 ? normal_cdf(scale.score(first - widening)) : 0,
                  time.censoring().right > 0 ? normal_cdf(-scale.score(last + widening)) : 0);
}

/// The median over subjects of an interval's length in scores.
double median_width(const Scale& scale, const Times& time) {
  const double widening = half_time_unit(time);
  std::vector<double> widths(time.size());
  for (std::size_t i = 0; i < widths.size(); ++i) {
    widths[i] = std::min(scale.score(time.right()[i] + widening), kGridEdge) -
                std::max(scale.score(time.left()[i] - widening), -kGridEdge);
  }
  const auto middle = widths.begin() + std::ssize(widths) / 2;
  std::nth_element(widths.begin(), middle, widths.end());
  return std::max(0.0, *middle);
}

/// A ridge much narrower than the intervals has a width that only the model can supply.
double interval_to_spread(const Estimate& estimate, const SmoothEstimate& fit, const Times& x,
                          const Times& y) {
  // Open intervals are long, but their one end still places them beside a moderate ridge.
  constexpr double kLongestCounted = 1.5;
  const double correlation = estimate.measure == CENSTAU_MEASURE_RHO
                                 ? 2 * std::sin(std::numbers::pi / 6 * estimate.value)
                                 : std::sin(std::numbers::pi / 2 * estimate.value);
  double width = std::min(median_width(fit.y_scale(), y), kLongestCounted);
  // A narrow first interval does not help to place a wide gap, which includes its error.
  if (estimate.design != CENSTAU_DESIGN_SERIAL)
    width = std::min(width, median_width(fit.x_scale(), x));
  return width / std::sqrt(1 - correlation * correlation);
}

/// `y` is the gap in the serial design. `reason` is the design's own, or empty.
void judge(Estimate& estimate, const SmoothEstimate& smooth, const Times& x, const Times& y,
           std::string reason) {
  const SmoothFit& fit = smooth.fit();
  constexpr double kMostHidden = 0.42;
  estimate.note("penalty_range_low", fit.lowest);
  estimate.note("penalty_range_high", fit.highest);
  const double unseen =
      std::max(mass_unseen(smooth.x_scale(), x), mass_unseen(smooth.y_scale(), y));
  estimate.note("mass_beyond_follow_up", unseen);
  if (unseen > 0.1) estimate.estimand += ", extrapolated beyond follow-up";
  constexpr double kWidest = 3;
  const double ratio = interval_to_spread(estimate, smooth, x, y);
  estimate.note("interval_to_spread", ratio);
  const bool in_x = hidden_share(estimate.censoring_x) > hidden_share(estimate.censoring_y);
  const double hidden = hidden_share(in_x ? estimate.censoring_x : estimate.censoring_y);
  if (hidden > kMostHidden) {
    reason = fmt::format("in {:.0f}% of pairs both subjects' '{}' is censored on the same side",
                         100 * hidden, in_x ? estimate.x : estimate.y);
  } else if (unseen > 1.0 / 3) {
    reason = fmt::format("an estimated {:.0f}% of subjects have an event outside all follow-up",
                         100 * unseen);
  } else if (reason.empty() && ratio > kWidest) {
    reason = fmt::format(
        "a typical interval is at least {:.1f} times the standard deviation of one time given the "
        "other",
        ratio);
  } else if (reason.empty() && fit.highest - fit.lowest >
                                   std::max(0.05, 2 * smooth.standard_error(estimate.measure))) {
    reason = "the smoothing matters more than the sampling error";
  }
  if (reason.empty()) return;
  estimate.warn("weakly_identified",
                fmt::format("{}, so the estimate rests on the model's shape and its interval may "
                            "be too narrow; over penalties that AIC cannot tell apart it runs from "
                            "{:.3f} to {:.3f}",
                            reason, fit.lowest, fit.highest));
}

}  // namespace

void judge_pair(Estimate& estimate, const SmoothEstimate& fit, const Times& x, const Times& y) {
  if (!std::isnan(estimate.value)) judge(estimate, fit, x, y, "");
}

// Where both events fall between the same visits, only the model orders the gaps.
void judge_gaps(Estimate& estimate, const SmoothEstimate& fit, const Times& first,
                const Times& second) {
  constexpr double kMostUnseen = 0.12;
  if (std::isnan(estimate.value)) return;
  double unseen = 0;
  for (std::size_t i = 0; i < first.size(); ++i) {
    unseen += second.right()[i] < kInfinity && second.left()[i] < first.right()[i] ? 1 : 0;
  }
  const double share = unseen / static_cast<double>(first.size());
  estimate.note("overlapping_intervals_share", share);
  judge(estimate, fit, first, gaps(first, second),
        share > kMostUnseen
            ? fmt::format("{:.0f}% of subjects have both events in overlapping intervals",
                          100 * share)
            : "");
}

bool can_undersmooth(const Times& x, const Times& y) {
  constexpr double kHalfCensored = 0.25;
  return std::max(hidden_share(x.censoring()), hidden_share(y.censoring())) <= kHalfCensored;
}

}  // namespace censtau::core
