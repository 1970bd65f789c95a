#include "core/estimators/smooth/scale_fit.hpp"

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

/// Knots, and the slopes that would make the intervals' own ends normal, which are the start.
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

/// The log-likelihood is concave, and Newton's method with step halving finds the posterior mode.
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

  [[nodiscard]] VectorXd maximise() const {
    VectorXd beta = guess_;
    State state = evaluate(beta);
    for (int iteration = 0; iteration < 100; ++iteration) {
      VectorXd step = state.hessian.ldlt().solve(state.gradient);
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
    return beta;
  }

 private:
  struct State {
    double value;
    VectorXd gradient;
    MatrixXd hessian;  // It is negated.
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
    state.hessian = by_first * first_.transpose() + by_second * second_.transpose();
    add_prior(beta, state);
    return state;
  }

  /// A normal prior on the changes of the log slope from knot to knot smooths the spline. A faint
  /// one on the first score and on the log slopes keeps them finite where the data says nothing.
  void add_prior(const VectorXd& beta, State& state) const {
    constexpr double kScorePrecision = 1e-3;
    constexpr double kChangePrecision = 10;
    const Index size = beta.size();
    VectorXd direction = VectorXd::Unit(size, 0);
    // Each term takes the Gauss-Newton Hessian, which is positive semi-definite.
    const auto add = [&](double precision, double residual) {
      state.value -= precision * residual * residual / 2;
      state.gradient -= precision * residual * direction;
      state.hessian += precision * direction * direction.transpose();
    };
    add(kScorePrecision, beta[0]);
    for (Index j = 1; j < size; ++j) {
      direction = VectorXd::Unit(size, j) / beta[j];
      add(1 / static_cast<double>(size - 1), std::log(beta[j] / guess_[j]));
      if (j == 1) continue;
      direction[j - 1] = -1 / beta[j - 1];
      add(kChangePrecision, std::log(beta[j] / beta[j - 1]));
    }
  }

  std::span<const WeightedInterval> intervals_;
  VectorXd guess_;
  MatrixXd first_;   // Features of the left end,
  MatrixXd second_;  // and of the right end, or of the slope at an exact time.
};

}  // namespace

ScoreSpline fit_score_spline(std::span<const WeightedInterval> intervals, bool bends) {
  constexpr int kKnots = 9;
  const Knots knots = EndQuantiles(intervals).knots(bends ? kKnots : 1);
  const VectorXd beta = SplineModel(intervals, knots).maximise();
  return {knots.at, {beta.begin(), beta.end()}};
}

}  // namespace censtau::core
