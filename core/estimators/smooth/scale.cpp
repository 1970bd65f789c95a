#include "core/estimators/smooth/scale.hpp"

#include <algorithm>
#include <cmath>

#include "core/data/times.hpp"
#include "core/estimators/smooth/scale_fit.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core {
namespace {

double base_of(double time, bool logarithmic) {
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
      slopes_(coefficients.begin() + 1, coefficients.end()) {
  for (std::size_t j = 1; j < knots_.size(); ++j) {
    scores_.push_back(scores_.back() +
                      (knots_[j] - knots_[j - 1]) * (slopes_[j] + slopes_[j - 1]) / 2);
  }
}

Scale Scale::fit(std::span<const WeightedInterval> intervals, bool logarithmic, bool bends) {
  // The map need only be roughly right, so a long list is thinned, evenly by weight.
  constexpr double kEnough = 4000;
  double total = 0;
  for (const WeightedInterval& interval : intervals) total += interval.weight;
  const bool thin = static_cast<double>(intervals.size()) > kEnough;
  std::vector<WeightedInterval> kept;
  double owed = 0.5;
  for (const WeightedInterval& interval : intervals) {
    owed += interval.weight * kEnough / total;
    const double weight = thin ? std::floor(owed) * total / kEnough : interval.weight;
    owed -= std::floor(owed);
    if (weight == 0) continue;
    kept.push_back(
        {base_of(interval.left, logarithmic), base_of(interval.right, logarithmic), weight});
  }
  ScoreSpline spline = fit_score_spline(kept, bends);
  return {logarithmic, std::move(spline.knots), spline.coefficients};
}

Scale Scale::spanning(double low, double high, bool logarithmic) {
  const double first = base_of(low, logarithmic);
  const double slope = 2 * kGridEdge / (base_of(high, logarithmic) - first);
  return {logarithmic, {first}, std::vector{-kGridEdge, slope}};
}

double Scale::score(double time) const {
  const double base = base_of(time, logarithmic_);
  const std::size_t j = piece_of(knots_, base);
  const double past = base - knots_[j];
  if (past < 0 || j + 1 == knots_.size()) return scores_[j] + slopes_[j] * past;
  const double bend = (slopes_[j + 1] - slopes_[j]) / (knots_[j + 1] - knots_[j]);
  return scores_[j] + (slopes_[j] + bend * past / 2) * past;
}

double Scale::slope(double time) const {
  if (logarithmic_ && time <= 0) return 0;
  const double base = base_of(time, logarithmic_);
  const std::size_t j = piece_of(knots_, base);
  double slope = slopes_[j];
  if (base > knots_[j] && j + 1 < knots_.size()) {
    slope = std::lerp(slope, slopes_[j + 1], (base - knots_[j]) / (knots_[j + 1] - knots_[j]));
  }
  return logarithmic_ ? slope / time : slope;
}

double Scale::time(double score) const {
  const std::size_t j = piece_of(scores_, score);
  const double rise = score - scores_[j];
  double past = rise / slopes_[j];
  if (rise > 0 && j + 1 < knots_.size()) {
    const double bend = (slopes_[j + 1] - slopes_[j]) / (knots_[j + 1] - knots_[j]);
    const double slope = std::sqrt(std::max(0.0, slopes_[j] * slopes_[j] + 2 * bend * rise));
    past = 2 * rise / (slopes_[j] + slope);
  }
  return logarithmic_ ? std::exp(knots_[j] + past) : knots_[j] + past;
}

double Scale::median_within(double left, double right) const {
  const double probability = (normal_cdf(score(left)) + normal_cdf(score(right))) / 2;
  return std::clamp(time(normal_quantile(std::clamp(probability, 1e-12, 1 - 1e-12))), left, right);
}

}  // namespace censtau::core
