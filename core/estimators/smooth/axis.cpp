#include "core/estimators/smooth/axis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/estimators/smooth/options.hpp"
#include "core/support/distributions.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

/// The scale that the options fix, or else the one that fits.
Scale choose_scale(const std::string& name, std::span<const WeightedInterval> intervals,
                   const censtau_smooth_axis& requested, censtau_scale scale) {
  const bool range_fixed = requested.grid_low != 0 || requested.grid_high != 0;
  const bool positive =
      (!range_fixed || requested.grid_low > 0) &&
      std::ranges::all_of(intervals, [](const WeightedInterval& interval) {
        return interval.right > 0 && (interval.left >= 0 || interval.left == -kInfinity);
      });
  if (scale == CENSTAU_SCALE_LOG && !positive) {
    throw Failure(CENSTAU_INVALID_DATA,
                  fmt::format("the log scale needs positive times, and '{}' or its grid reaches 0 "
                              "or below; the scales 'auto' and 'linear' allow that",
                              name));
  }
  const bool logarithmic = positive && scale != CENSTAU_SCALE_LINEAR;
  return range_fixed ? Scale::spanning(requested.grid_low, requested.grid_high, logarithmic)
                     : Scale::fit(intervals, logarithmic, scale == CENSTAU_SCALE_AUTO);
}

// The components' standard deviation caps tau: at 0.92 on the default grid, and at 0.85 on that of
// the paper's model. With a standard deviation of half a spacing, equally weighted components still
// add up to a constant within 1.5%.
Grid choose_grid(const Options& options, std::size_t side, double refinement) {
  const auto requested_size = static_cast<std::size_t>(smooth_axis(options, side).grid_size);
  if (uses_difference_penalty(options)) return {requested_size > 0 ? requested_size : 32, 2.0 / 3};
  return {requested_size > 0 ? requested_size
                             : 8 * static_cast<std::size_t>(std::lround(6 * refinement)),
          0.5};
}

struct WeightedValue {
  double value;
  double weight;
};

double weighted_quantile(std::vector<WeightedValue>& values, double weight_below) {
  std::ranges::sort(values, {}, &WeightedValue::value);
  for (const auto [value, weight] : values) {
    weight_below -= weight;
    if (weight_below <= 0) return value;
  }
  return values.back().value;
}

}  // namespace

ScoreInterval within_grid(ScoreInterval scores) {
  if (scores.low > kGridEdge) return {kGridEdge, kInfinity};
  if (scores.high < -kGridEdge) return {-kInfinity, -kGridEdge};
  return scores;
}

Axis::Axis(const std::string& name, std::span<const WeightedInterval> intervals, double half_unit,
           const Options& options, std::size_t side, double refinement_factor)
    : refinement(refinement_factor),
      scale(choose_scale(name, intervals, smooth_axis(options, side), options[kScale])),
      grid(choose_grid(options, side, refinement)),
      half_unit_(half_unit) {
  // These hold each subject's first and last finite ends. The last are negated, so that one lower
  // quantile serves both tails.
  std::vector<WeightedValue> first_ends;
  std::vector<WeightedValue> last_ends;
  std::vector<WeightedValue> widths;
  double total = 0;
  bool open_below = false;
  bool open_above = false;
  for (const auto [left, right, weight] : intervals) {
    const double low = scale.score(left);
    const double high = scale.score(right);
    total += weight;
    open_below |= std::isinf(low);
    open_above |= std::isinf(high);
    share_outside_grid += low > kGridEdge || high < -kGridEdge ? weight : 0;
    first_ends.push_back({std::isinf(low) ? high : low, weight});
    last_ends.push_back({std::isinf(high) ? -low : -high, weight});
    widths.push_back({std::min(high, kGridEdge) - std::max(low, -kGridEdge), weight});
  }
  if (intervals.empty()) return;
  share_outside_grid /= total;
  median_width = std::max(0.0, weighted_quantile(widths, total / 2));
  constexpr double kTailShare = 0.02;
  for (auto* ends : {&first_ends, &last_ends})
    unseen_mass +=
        std::max(0.0, normal_cdf(weighted_quantile(*ends, kTailShare * total)) - kTailShare);

  // Scores are normal only on a fitted scale. If the caller fixes the grid's range, a second scale
  // is fitted to give the tail probabilities.
  const censtau_smooth_axis requested = smooth_axis(options, side);
  const bool range_fixed = requested.grid_low != 0 || requested.grid_high != 0;
  const Scale normal_scale = range_fixed ? Scale::fit(intervals, scale.logarithmic(), true) : scale;
  const auto mass_before = [&](double score) {
    return normal_cdf(range_fixed ? normal_scale.score(scale.time(score)) : score);
  };
  last_finite_end = scale.time(-last_ends.front().value);
  if (open_below) mass_below = mass_before(first_ends.front().value);
  if (open_above) mass_after = 1 - mass_before(-last_ends.front().value);
  share_outside_grid =
      std::max(share_outside_grid, mass_before(-kGridEdge) + 1 - mass_before(kGridEdge));
  constexpr double kQuartile = 0.6745;
  points_between_quartiles =
      (scale.score(normal_scale.time(kQuartile)) - scale.score(normal_scale.time(-kQuartile))) /
      grid.spacing();
}

const ComponentOrder& Axis::ordering(Bounds window, bool drops_above) const {
  const std::lock_guard lock(mutex_);
  const Bounds scores = window.is_whole() ? window
                                          : Bounds{scale.score(window.low - half_unit_),
                                                   scale.score(window.high + half_unit_)};
  return orderings_.try_emplace({window.low, window.high, drops_above}, grid, scores, drops_above)
      .first->second;
}

}  // namespace censtau::core
