#include "core/smooth/scale_fit.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "core/data/times.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Knots, and the slopes that would make the intervals' own ends normal: a start, and the centre of
/// a prior worth about one subject, which keeps each slope positive and finite.
struct Knots {
  std::vector<double> at;
  VectorXd guess;
};

class EndQuantiles {
 public:
  explicit EndQuantiles(std::span<const WeightedInterval> intervals) {
    for (const WeightedInterval& interval : intervals) {
      for (const double end : {interval.left, interval.right}) {
        if (std::isfinite(end)) ends_.emplace_back(end, interval.weight);
      }
    }
    if (ends_.empty()) ends_.emplace_back(0, 1);
    std::sort(ends_.begin(), ends_.end());
    for (std::size_t i = 1; i < ends_.size(); ++i) ends_[i].second += ends_[i - 1].second;
  }

  [[nodiscard]] Knots knots(int count) const {
    // The outer knots keep a few subjects beyond them.
    const double total = ends_.back().second;
    const double reach = -normal_quantile(std::clamp(8 / total, 0.002, 0.2));
    std::vector<double> at;
    std::vector<double> scores;
    for (int j = 0; j < count; ++j) {
      const double score = count == 1 ? 0 : reach * (2.0 * j / (count - 1) - 1);
      const double knot = quantile(normal_cdf(score));
      if (!at.empty() && knot == at.back()) continue;
      at.push_back(knot);
      scores.push_back(score);
    }
    VectorXd guess(at.size() + 1);
    guess[0] = scores[0];
    for (std::size_t j = 0; j < at.size(); ++j) {
      const std::size_t low = j > 0 ? j - 1 : 0;
      const std::size_t high = std::min(j + 1, at.size() - 1);
      const double range = ends_.back().first - ends_.front().first;
      guess[static_cast<Index>(j) + 1] = low < high
                                             ? (scores[high] - scores[low]) / (at[high] - at[low])
                                         : range > 0 ? 4 / range
                                                     : 1;
    }
    return {at, guess};
  }

 private:
  [[nodiscard]] double quantile(double probability) const {
    const double wanted = probability * ends_.back().second;
    return std::partition_point(ends_.begin(), ends_.end() - 1,
                                [&](const auto& end) { return end.second < wanted; })
        ->first;
  }

  std::vector<std::pair<double, double>> ends_;  // With the weight up to each.
};

/// What each coefficient adds to the score at `value`, or to its slope.
VectorXd features(const std::vector<double>& knots, double value, bool slope) {
  const auto count = static_cast<Index>(knots.size());
  VectorXd out = VectorXd::Zero(count + 1);
  if (std::isinf(value)) return out;
  out[0] = slope ? 0 : 1;
  if (value < knots.front()) out[1] = slope ? 1 : value - knots.front();
  if (value >= knots.back()) out[count] = slope ? 1 : value - knots.back();
  for (std::size_t j = 0; j + 1 < knots.size() && value >= knots[j]; ++j) {
    const double width = knots[j + 1] - knots[j];
    const double along = std::min(1.0, (value - knots[j]) / width);
    if (slope && value >= knots[j + 1]) continue;
    out[static_cast<Index>(j) + 1] += slope ? 1 - along : width * along * (1 - along / 2);
    out[static_cast<Index>(j) + 2] += slope ? along : width * along * along / 2;
  }
  return out;
}

/// The log-likelihood is concave, so Newton's method with step halving finds its maximum.
class SplineModel {
 public:
  SplineModel(std::span<const WeightedInterval> intervals, const Knots& knots)
      : intervals_(intervals),
        guess_(knots.guess),
        first_(guess_.size(), intervals.size()),
        second_(guess_.size(), intervals.size()) {
    for (Index i = 0; i < first_.cols(); ++i) {
      const WeightedInterval& interval = intervals[static_cast<std::size_t>(i)];
      first_.col(i) = features(knots.at, interval.left, false);
      second_.col(i) = features(knots.at, interval.right, interval.left == interval.right);
    }
  }

  /// Returns the maximum, and leaves the maximiser in `beta`.
  double maximise(VectorXd& beta) const {
    beta = guess_;
    State state = evaluate(beta);
    for (int iteration = 0; iteration < 100; ++iteration) {
      VectorXd step = state.curvature.ldlt().solve(state.gradient);
      if (!(step.dot(state.gradient) > 1e-9)) break;
      State next = evaluate(beta + step);
      for (int halvings = 0; halvings < 40 && !(next.value > state.value); ++halvings) {
        step /= 2;
        next = evaluate(beta + step);
      }
      if (!(next.value > state.value)) break;
      beta += step;
      state = std::move(next);
    }
    return state.value;
  }

 private:
  struct State {
    double value;
    VectorXd gradient;
    MatrixXd curvature;
  };
  /// A log-likelihood in two scores a and b, with its derivatives; the second ones are negated.
  struct Local {
    double value, a, b, aa, ab, bb;
  };

  static Local at_point(double score, double slope) {
    return {std::log(slope) - score * score / 2, -score, 1 / slope, 1, 0, 1 / (slope * slope)};
  }

  static Local between(double low, double high) {
    constexpr double kFarTail = 30;  // Past here the probability underflows.
    if (low > kFarTail) return {-low * low / 2, -low, 0, 1, 0, 0};
    if (high < -kFarTail) return {-high * high / 2, 0, -high, 0, 0, 1};
    if (high - low < 1e-7) {
      const double inverse = 1 / std::max(high - low, 1e-300);
      return {-std::log(inverse) - low * low / 2, -low, 0, 1, 0, 0};
    }
    const double probability = normal_between(low, high);
    const double a = -normal_density(low) / probability;
    const double b = normal_density(high) / probability;
    return {std::log(probability),      a,     b,
            a == 0 ? 0 : a * (a + low), a * b, b == 0 ? 0 : b * (b + high)};
  }

  [[nodiscard]] State evaluate(const VectorXd& beta) const {
    const Index size = beta.size();
    if (!(beta.tail(size - 1).minCoeff() > 0)) return {-kInfinity, {}, {}};
    State state{0, VectorXd::Zero(size), MatrixXd::Zero(size, size)};
    MatrixXd by_first(size, first_.cols());
    MatrixXd by_second(size, first_.cols());
    for (Index i = 0; i < first_.cols(); ++i) {
      const auto [left, right, weight] = intervals_[static_cast<std::size_t>(i)];
      const double a = std::isinf(left) ? left : beta.dot(first_.col(i));
      const double b = std::isinf(right) ? right : beta.dot(second_.col(i));
      const Local local = left == right ? at_point(a, b) : between(a, b);
      state.value += weight * local.value;
      state.gradient += weight * (local.a * first_.col(i) + local.b * second_.col(i));
      by_first.col(i) = weight * (local.aa * first_.col(i) + local.ab * second_.col(i));
      by_second.col(i) = weight * (local.ab * first_.col(i) + local.bb * second_.col(i));
    }
    state.curvature = by_first * first_.transpose() + by_second * second_.transpose();
    constexpr double kCentring = 1e-3;
    state.value -= kCentring * beta[0] * beta[0] / 2;
    state.gradient[0] -= kCentring * beta[0];
    state.curvature(0, 0) += kCentring;
    for (Index j = 1; j < size; ++j) {
      const double ratio = beta[j] / guess_[j];
      state.value += std::log(ratio) - std::log1p(ratio * ratio) + std::numbers::ln2;
      state.gradient[j] += (1 - ratio * ratio) / (1 + ratio * ratio) / beta[j];
      state.curvature(j, j) += 1 / (beta[j] * beta[j]);
    }
    return state;
  }

  std::span<const WeightedInterval> intervals_;
  VectorXd guess_;
  MatrixXd first_;   // Features of the left end,
  MatrixXd second_;  // and of the right end, or of the slope at an exact time.
};

}  // namespace

ScoreSpline fit_score_spline(std::span<const WeightedInterval> intervals, bool bends) {
  const EndQuantiles ends(intervals);
  ScoreSpline best;
  double best_criterion = -kInfinity;
  for (const int count : {1, 3, 5, 9}) {
    const Knots knots = ends.knots(count);
    VectorXd beta;
    const double criterion =
        SplineModel(intervals, knots).maximise(beta) - static_cast<double>(knots.at.size());
    if (count == 1 || criterion > best_criterion) {
      best = {knots.at, {beta.begin(), beta.end()}};
      best_criterion = criterion;
    }
    if (!bends) break;
  }
  return best;
}

}  // namespace censtau::core
