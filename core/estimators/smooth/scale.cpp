#include "core/estimators/smooth/scale.hpp"

#include <algorithm>
#include <cmath>

#include "core/data/times.hpp"
#include "core/estimators/smooth/scale_fit.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core {
namespace {

double spline_argument(double time, bool logarithmic) {
  if (!logarithmic) return time;
  return time > 0 ? std::log(time) : -kInfinity;
}

/// The last position whose value is not above `value`, or 0.
std::size_t piece_of(const std::vector<double>& ascending, double value) {
  const auto after = std::upper_bound(ascending.begin() + 1, ascending.end(), value);
  return static_cast<std::size_t>(after - ascending.begin()) - 1;
}

}  // namespace

Scale::Scale(bool logarithmic, std::vector<double> knots, std::span<const double> coefficients)
    : logarithmic_(logarithmic),
      knots_(std::move(knots)),
      scores_{coefficients[0]},
      derivatives_(coefficients.begin() + 1, coefficients.end()) {
  for (std::size_t j = 1; j < knots_.size(); ++j) {
    scores_.push_back(scores_.back() +
                      (knots_[j] - knots_[j - 1]) * (derivatives_[j] + derivatives_[j - 1]) / 2);
  }
}

Scale Scale::fit(std::span<const WeightedInterval> intervals, bool logarithmic, bool bends) {
  // The map need only be roughly right, so a long list is thinned, evenly by weight.
  constexpr double kMostIntervals = 4000;
  double total = 0;
  for (const WeightedInterval& interval : intervals) total += interval.weight;
  const bool thin = static_cast<double>(intervals.size()) > kMostIntervals;
  std::vector<WeightedInterval> kept;
  double carried_weight = 0.5;
  for (const WeightedInterval& interval : intervals) {
    carried_weight += interval.weight * kMostIntervals / total;
    const double weight =
        thin ? std::floor(carried_weight) * total / kMostIntervals : interval.weight;
    carried_weight -= std::floor(carried_weight);
    if (weight == 0) continue;
    kept.push_back({spline_argument(interval.left, logarithmic),
                    spline_argument(interval.right, logarithmic), weight});
  }
  ScoreSpline spline = fit_score_spline(kept, bends);
  return {logarithmic, std::move(spline.knots), spline.coefficients};
}

Scale Scale::spanning(double low, double high, bool logarithmic) {
  const double first = spline_argument(low, logarithmic);
  const double slope = 2 * kGridEdge / (spline_argument(high, logarithmic) - first);
  return {logarithmic, {first}, std::vector{-kGridEdge, slope}};
}

double Scale::score(double time) const {
  const double argument = spline_argument(time, logarithmic_);
  const std::size_t j = piece_of(knots_, argument);
  const double offset = argument - knots_[j];
  if (offset < 0 || j + 1 == knots_.size()) return scores_[j] + derivatives_[j] * offset;
  const double second_derivative =
      (derivatives_[j + 1] - derivatives_[j]) / (knots_[j + 1] - knots_[j]);
  return scores_[j] + (derivatives_[j] + second_derivative * offset / 2) * offset;
}

double Scale::derivative(double time) const {
  if (logarithmic_ && time <= 0) return 0;
  const double argument = spline_argument(time, logarithmic_);
  const std::size_t j = piece_of(knots_, argument);
  double result = derivatives_[j];
  if (argument > knots_[j] && j + 1 < knots_.size()) {
    result = std::lerp(result, derivatives_[j + 1],
                       (argument - knots_[j]) / (knots_[j + 1] - knots_[j]));
  }
  return logarithmic_ ? result / time : result;
}

double Scale::time(double score) const {
  const std::size_t j = piece_of(scores_, score);
  const double rise = score - scores_[j];
  double offset = rise / derivatives_[j];
  if (rise > 0 && j + 1 < knots_.size()) {
    const double second_derivative =
        (derivatives_[j + 1] - derivatives_[j]) / (knots_[j + 1] - knots_[j]);
    // This form of the quadratic's root has no cancellation when the second derivative is near 0.
    const double end_derivative =
        std::sqrt(std::max(0.0, derivatives_[j] * derivatives_[j] + 2 * second_derivative * rise));
    offset = 2 * rise / (derivatives_[j] + end_derivative);
  }
  return logarithmic_ ? std::exp(knots_[j] + offset) : knots_[j] + offset;
}

double Scale::median_within(double left, double right) const {
  const double probability = (normal_cdf(score(left)) + normal_cdf(score(right))) / 2;
  return std::clamp(time(normal_quantile(std::clamp(probability, 1e-12, 1 - 1e-12))), left, right);
}

}  // namespace censtau::core
