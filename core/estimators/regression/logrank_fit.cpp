#include "core/estimators/regression/logrank_fit.hpp"

#include <cmath>

#include "core/data/key_sort.hpp"
#include "core/estimators/npmle/interval_scores.hpp"
#include "core/estimators/regression/efficient_score.hpp"
#include "core/estimators/regression/influence.hpp"

namespace censtau::core {
namespace {

/// The residuals' risk sets, from the largest residual to the smallest. Each set contains the one
/// before it, so running sums give every mean in one pass. Tied residuals all join before any of
/// their events is scored, as in Breslow's rule. If the time is left-censored, the residuals are
/// negated, which makes them right-censored. Throughout this file a `point` is a vector of
/// coefficients on the standardised scale of Design.
class RiskSets {
 public:
  RiskSets(const Design& design, const Vector& point, std::span<const double> weights)
      : design_(design), weights_(weights), order_(sort(design, point)) {}

  /// Calls `join` for each subject as the set grows, and then `at_event` for each of a tie's
  /// events, with the set's weight and mean. Both are given the subject and its covariates.
  template <class Join, class AtEvent>
  void walk(Join join, AtEvent at_event) const {
    Vector sums(design_.terms);
    Vector mean(design_.terms);
    Vector x(design_.terms);
    double weight_at_risk = 0;
    for (std::size_t begin = 0, end = 0; begin < order_.size(); begin = end) {
      do {
        const std::uint32_t i = order_.item(end);
        load(i, x);
        weight_at_risk += weights_[i];
        for (std::size_t k = 0; k < x.size(); ++k) sums[k] += weights_[i] * x[k];
        join(i, x);
      } while (++end < order_.size() && order_.repeats(end));
      for (std::size_t place = begin; place < end; ++place) {
        const std::uint32_t i = order_.item(place);
        // An event is a time whose two ends are equal.
        if (design_.left[i] != design_.right[i] || weights_[i] == 0) continue;
        // Without a tie, x still holds this subject's covariates.
        if (end - begin > 1) load(i, x);
        for (std::size_t k = 0; k < x.size(); ++k) mean[k] = sums[k] / weight_at_risk;
        at_event(i, x, weight_at_risk, mean);
      }
    }
  }

  [[nodiscard]] Vector score() const {
    Vector total(design_.terms);
    walk([](std::uint32_t, const Vector&) {},
         [&](std::uint32_t i, const Vector& x, double, const Vector& mean) {
           for (std::size_t k = 0; k < x.size(); ++k) total[k] += weights_[i] * (x[k] - mean[k]);
         });
    return total;
  }

  /// The score's model-based variance, for independent and equally weighted subjects: the sum over
  /// events of the covariance of x in the risk set. Each weight is 1/n, and a variance needs its
  /// square, hence the last division by n.
  [[nodiscard]] Square variance() const {
    Square squares = scaled_identity(design_.terms, 0);
    Square total = squares;
    walk(
        [&](std::uint32_t i, const Vector& x) {
          squares += (weights_[i] * as_const_vector(x)).lazyProduct(as_const_vector(x).transpose());
        },
        [&](std::uint32_t i, const Vector&, double weight, const Vector& mean) {
          total += weights_[i] * (squares / weight - as_const_vector(mean).lazyProduct(
                                                         as_const_vector(mean).transpose()));
        });
    return total / static_cast<double>(design_.size());
  }

  /// The robust variance, from each unit's total of score residuals (Lin and Wei 1989). With H the
  /// Nelson-Aalen cumulative hazard of the residuals, subject i's is
  ///   wi (event_i (xi - xbar(ei)) - integral up to ei of (xi - xbar(e)) dH(e)).
  [[nodiscard]] Square robust_variance() const {
    const std::size_t p = design_.terms;
    // These are the integrals of xbar dH, and last H itself. The first walk totals them, and the
    // second takes each event back out, so a subject joins with just the events at which it is at
    // risk.
    Vector integrals(p + 1);
    const double& cumulative_hazard = integrals[p];
    const auto add_hazard = [&](std::uint32_t i, double weight, const Vector& mean, double sign) {
      for (std::size_t k = 0; k <= p; ++k)
        integrals[k] += sign * weights_[i] / weight * (k < p ? mean[k] : 1);
    };
    walk([](std::uint32_t, const Vector&) {},
         [&](std::uint32_t i, const Vector&, double weight, const Vector& mean) {
           add_hazard(i, weight, mean, 1);
         });
    Vector score_residuals(p * design_.unit_count);
    const auto score_residual = [&](std::uint32_t i, std::size_t k) -> double& {
      return score_residuals[k * design_.unit_count + design_.units[i]];
    };
    walk(
        [&](std::uint32_t i, const Vector& x) {
          for (std::size_t k = 0; k < p; ++k)
            score_residual(i, k) -= weights_[i] * (x[k] * cumulative_hazard - integrals[k]);
        },
        [&](std::uint32_t i, const Vector& x, double weight, const Vector& mean) {
          for (std::size_t k = 0; k < p; ++k)
            score_residual(i, k) += weights_[i] * (x[k] - mean[k]);
          add_hazard(i, weight, mean, -1);
        });
    // The factor m / (m - p), for m units, is the small-sample correction that GehanFit uses too.
    const auto units = static_cast<double>(design_.unit_count);
    return cross_products(score_residuals, p) * units /
           std::max(1.0, units - static_cast<double>(p));
  }

 private:
  static SortedItems sort(const Design& design, const Vector& point) {
    const std::size_t n = design.size();
    const bool reflected = std::ranges::count(design.left, -kInfinity) > 0;
    Buffer<double> residuals = reflected ? design.right : design.left;
    for (std::size_t k = 0; k < point.size(); ++k) {
      for (std::size_t i = 0; i < n; ++i) residuals[i] -= design.covariates[k * n + i] * point[k];
    }
    return sort_by_key(
        n, [&](std::uint32_t i) { return ordered_key(reflected ? residuals[i] : -residuals[i]); });
  }

  void load(std::uint32_t i, Vector& x) const {
    for (std::size_t k = 0; k < x.size(); ++k) x[k] = design_.covariates[k * design_.size() + i];
  }

  const Design& design_;
  std::span<const double> weights_;
  SortedItems order_;
};

bool is_unweighted_and_unclustered(const Design& design) {
  const auto [lightest, heaviest] = std::ranges::minmax(design.weights);
  return lightest == heaviest && design.unit_count == design.size();
}

Vector moved(Vector point, double length, const Vector& step) {
  as_vector(point) += length * as_const_vector(step);
  return point;
}

}  // namespace

LogrankFit::LogrankFit(const GehanFit& start, bool at_visits, const Context& context)
    : start_(start),
      design_(start.design()),
      at_visits_(at_visits),
      context_(context),
      covariance_(scaled_identity(design_.terms, 4 / static_cast<double>(design_.size()))) {
  // Until update_sandwich replaces it, the covariance is a guess of 4/n for each coefficient.
  // Residuals tie at Gehan's estimate, where rounding would decide their order, so the search
  // starts slightly off it, by a different amount in each coefficient.
  Vector point = start.point();
  for (std::size_t k = 0; k < point.size(); ++k)
    point[k] += 1e-3 * std::sqrt(covariance_(k, k) / static_cast<double>(k + 2));
  // A rough search comes first, so that the fine one has a Jacobian and a variance from near the
  // root. The tolerances bound the chi-squared statistic U' V^-1 U.
  for (const double tolerance : {0.05, 1e-4}) {
    update_sandwich(point);
    root_ = search(point, design_.weights, tolerance);
    point = root_.point;
  }
  update_sandwich(point);
  root_.statistic = dot(root_.score, times(precision_, root_.score));
}

// "At visits" means that the time is interval-censored. `orders` is the number of Legendre
// polynomials that serve as nuisance scores (efficient_score.hpp); only the variance uses any.
Vector LogrankFit::scores_at_visits(const Vector& point, std::span<const double> weights,
                                    std::size_t orders) const {
  const std::vector<Bounds> probabilities =
      residual_probabilities(design_, point, weights, context_);
  std::vector<Vector> scores = legendre_scores(probabilities, orders);
  scores.insert(scores.begin(), logrank_scores(probabilities));
  return efficient_scores(design_, scores, weights);
}

Vector LogrankFit::score_at(const Vector& point, std::span<const double> weights) const {
  return at_visits_ ? totals_of(scores_at_visits(point, weights, 0), design_.terms)
                    : RiskSets(design_, point, weights).score();
}

Square LogrankFit::variance_at(const Vector& point) const {
  if (at_visits_)
    return cross_products(
        scores_at_visits(point, design_.weights, orders_of_scores(design_.size())), design_.terms);
  const RiskSets sets(design_, point, design_.weights);
  return is_unweighted_and_unclustered(design_) ? sets.variance() : sets.robust_variance();
}

// The term's coefficient is a'b, where a is its row of to_original. With C the covariance of b, the
// move shift C a / (a' C a) changes it by `shift`, and the others by their regression on it. There
// the score for this term alone is c'U with c = A^-T a, and the deviate is |c'U| / sqrt(c' V c).
double LogrankFit::deviate_at(std::size_t term, double shift) const {
  const std::span<const double> term_row = row_of(design_.to_original, term);
  const Vector direction = times(sandwich(bread_, score_variance_), term_row);
  const Vector point = moved(root_.point, shift / dot(term_row, direction), direction);
  const Vector contrast = times(Square(bread_.transpose()), term_row);
  const double variance = dot(contrast, times(variance_at(point), contrast));
  return variance > 0
             ? std::abs(dot(contrast, score_at(point, design_.weights))) / std::sqrt(variance)
             : 0;
}

// The score is nearly linear over distances like the estimate's standard error. So its derivative
// along each axis of the covariance's Cholesky factor is taken by least squares on moves of that
// size.
void LogrankFit::update_sandwich(const Vector& point) {
  const std::size_t p = design_.terms;
  score_variance_ = variance_at(point);
  // The statistic that the search minimises avoids the robust variance, which few clusters make
  // singular.
  precision_ = inverse(factor_with_ridge(at_visits_ || is_unweighted_and_unclustered(design_)
                                             ? score_variance_
                                             : RiskSets(design_, point, design_.weights).variance(),
                                         1e-12 / static_cast<double>(design_.size())));
  const Square cholesky_factor = lower_root(covariance_, 1e-12);
  const Square axes = cholesky_factor.transpose();
  // The moves are in standard errors. A large sample's score is smoother, and gets one length only.
  // The least-squares derivative is sum(move * score) / sum(move^2), over both signs.
  const Vector lengths = design_.size() > 5000 ? Vector{1.5} : Vector{0.8, 1.4, 2};
  Square derivatives = scaled_identity(p, 0);
  context_.workers.for_each(p, [&](std::size_t k) {
    const Vector axis(row_of(axes, k).begin(), row_of(axes, k).end());
    for (const double length : lengths) {
      for (const double move : {length, -length}) {
        const Vector score = score_at(moved(point, move, axis), design_.weights);
        for (std::size_t j = 0; j < p; ++j)
          derivatives(k, j) += score[j] * move / (2 * dot(lengths, lengths));
      }
    }
  });
  // With L the Cholesky factor, `derivatives` is D = (A L)', so A^-1 = L (D D')^-1 D. This form
  // admits a ridge, which keeps the inverse finite where the score is flat in some direction.
  const Square normal_matrix = times(derivatives, derivatives.transpose());
  bread_ =
      times(cholesky_factor,
            times(inverse(factor_with_ridge(normal_matrix, 1e-10 * normal_matrix.trace() + 1e-300)),
                  derivatives));
  covariance_ = sandwich(bread_, score_variance_);
  // Each variance is capped at 1, so that an unbounded coefficient cannot make the next moves huge.
  for (std::size_t k = 0; k < p; ++k) {
    const double shrink = 1 / std::sqrt(std::max(1.0, covariance_(k, k)));
    covariance_.row(static_cast<Eigen::Index>(k)) *= shrink;
    covariance_.col(static_cast<Eigen::Index>(k)) *= shrink;
  }
}

LogrankFit::Trial LogrankFit::try_point(Vector point, std::span<const double> weights) const {
  context_.workers.poll();
  Vector score = score_at(point, weights);
  const double statistic = dot(score, times(precision_, score));
  return {std::move(point), std::move(score), statistic};
}

/// A line search, by doubling and then bisection, for the point just past where U(from)' V^-1 U
/// changes sign. It also keeps `best` at the least statistic that it meets.
LogrankFit::Trial LogrankFit::line_search(const Trial& from, const Vector& step,
                                          std::span<const double> weights, Trial& best) const {
  const Vector weighted_score = times(precision_, from.score);
  Trial past = from;
  // The sign changes between `low` and `high`, which are multiples of the step.
  double low = 0;
  double high = kInfinity;
  // With one coefficient the score truly changes sign, and that point is located precisely, in 45
  // trials, unless each trial costs an NPMLE. Otherwise there are 8. Doubling stops at 32 steps.
  for (int tried = 0; tried < (design_.terms == 1 && !at_visits_ ? 45 : 8) && low < 30; ++tried) {
    const double length = std::isinf(high) ? std::max(1.0, 2 * low) : (low + high) / 2;
    Trial trial = try_point(moved(from.point, length, step), weights);
    if (trial.statistic < best.statistic) best = trial;
    const bool crossed = dot(weighted_score, trial.score) <= 0;
    (crossed ? high : low) = length;
    if (crossed || std::isinf(high)) past = std::move(trial);
  }
  return past;
}

LogrankFit::Trial LogrankFit::search(Vector start, std::span<const double> weights,
                                     double tolerance) const {
  constexpr int kMostSteps = 60;
  // Newton's step is -A^-1 U, shortened to a length of at most 1 on the standardised scale.
  const auto newton_step = [&](const Trial& trial) {
    Vector step = times(bread_, trial.score);
    as_vector(step) /= -std::max(1.0, std::sqrt(dot(step, step)));
    return step;
  };
  Trial current = try_point(std::move(start), weights);
  Trial best = current;
  for (int steps = 0; steps < kMostSteps && best.statistic > tolerance; ++steps) {
    const Vector step = newton_step(current);
    Trial next = try_point(moved(current.point, 1, step), weights);
    // The full step is taken if it cuts the statistic by over 30%.
    current = next.statistic < 0.7 * current.statistic ? std::move(next)
                                                       : line_search(current, step, weights, best);
    if (current.statistic < best.statistic) best = current;
    if (design_.terms == 1 && best.statistic < thresholds::kMostScoreAtRoot) break;
  }
  if (design_.terms > 1) return best;
  // With one coefficient, the estimate is where the score changes sign. The score may be almost 0
  // already, so the step that looks for that point is at least 0.02 standard errors.
  current = best;
  Vector step = newton_step(current);
  step[0] =
      std::copysign(std::max(std::abs(step[0]), 0.02 * std::sqrt(covariance_(0, 0))), step[0]);
  return line_search(current, step, weights, best);
}

GehanFit::Sandwich LogrankFit::sandwich_errors() const {
  return {sandwich(times(design_.to_original, bread_), score_variance_), {}, false};
}

Vector LogrankFit::bootstrap(std::size_t replicates, const Tick& tick) const {
  Vector refits(replicates * design_.terms, kUndefined);
  context_.workers.for_each(replicates, [&](std::size_t r) {
    Vector weights(design_.size());
    draw_multiplied_weights(design_, context_.options[kSeed], r, weights);
    const Trial refit = search(root_.point, weights, 1e-2);
    // A refit that ends a standard error or more from a root is left as NaN.
    if (refit.statistic < 1)
      std::ranges::copy(times(design_.to_original, refit.point), &refits[r * design_.terms]);
    tick(1);
  });
  return refits;
}

}  // namespace censtau::core
