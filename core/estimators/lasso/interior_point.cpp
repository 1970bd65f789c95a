#include "core/estimators/lasso/interior_point.hpp"

#include <algorithm>
#include <cmath>

#include "core/estimators/lasso/normal_matrix.hpp"

namespace censtau::core {
namespace {

/// A slight ridge towards the start, which keeps the minimum finite where the reduced problem has
/// none.
constexpr double kAnchorRidge = 1e-8;
/// A coefficient that moves so far shows that too few pairs were taken as near.
constexpr double kFurthestMove = 10;
/// A step stops short of the boundary, where the next one would have no room.
constexpr double kShareOfLongest = 0.99;

/// How far the primal and the dual variables go along a direction.
struct Lengths {
  double primal;
  double dual;
};

/// The primal and dual variables of one piecewise linear cost, which is the maximum of u r over an
/// interval of the dual variable u. For a pair, r is its left residual less the other's right, and
/// u is in [0, weight], or in [-weight, weight] if it is compared both ways. For a coefficient, r =
/// -b and u is in [-l1, l1].
///
/// The primal slacks split r = r_plus - r_minus, and the dual slacks are u's distances from the
/// ends of its interval. On the central path r_plus dual_to_upper = r_minus dual_from_lower = mu,
/// and at the minimum mu is 0.
struct Kink {
  /// The point of the central path at `mu`, for an interval of length `range`. It solves
  /// mu / r_plus + mu / r_minus = range, in a form that avoids cancellation.
  static Kink centred(double r, double range, double mu) {
    const double smaller =
        mu / range + mu * mu / (range * range) / (std::hypot(r / 2, mu / range) + std::abs(r) / 2);
    const double r_plus = smaller + std::max(r, 0.0);
    const double r_minus = smaller + std::max(-r, 0.0);
    return {r_plus, r_minus, mu / r_plus, mu / r_minus};
  }

  [[nodiscard]] double complementarity() const {
    return r_plus * dual_to_upper + r_minus * dual_from_lower;
  }
  [[nodiscard]] Kink moved(const Kink& step, Lengths lengths) const {
    return {r_plus + lengths.primal * step.r_plus, r_minus + lengths.primal * step.r_minus,
            dual_to_upper + lengths.dual * step.dual_to_upper,
            dual_from_lower + lengths.dual * step.dual_from_lower};
  }

  double r_plus = 0;
  double r_minus = 0;
  double dual_to_upper = 0;
  double dual_from_lower = 0;
};

double dual_range(const NearPair& pair) { return pair.both_ways ? 2 * pair.weight : pair.weight; }

/// Adds a pair's cost at the dual value u to a linear loss.
void add_pair(LinearLoss& loss, const NearPair& pair, double u) {
  loss.constant += u * pair.difference;
  loss.subject_scores[pair.above] += u;
  loss.subject_scores[pair.below] -= u;
}

/// The sum of the rows of `matrix`, each times its factor.
Vector combine_rows(const DenseKernels& kernels, const Matrix& matrix, const Vector& factors) {
  Vector sum(matrix.stride());
  kernels.multiply_add({1, matrix.columns(), matrix.rows(), factors.data(), 0, 1, matrix.row(0),
                        matrix.stride(), sum.data(), 0});
  sum.resize(matrix.columns());
  return sum;
}

class InteriorPoint {
 public:
  InteriorPoint(const ReducedProblem& problem, Vector start, const DenseKernels& kernels)
      : problem_(problem),
        kernels_(kernels),
        by_term_(problem.covariates.transposed()),
        normal_(problem.covariates, problem.near, problem.by_residual, kernels),
        at_lower_ends_(problem.far),
        start_(start),
        b_(std::move(start)),
        pairs_(problem.near.size()),
        term_weight_(std::max(1.0, static_cast<double>(pairs_) /
                                       static_cast<double>(std::max<std::size_t>(1, b_.size())))) {
    const Vector fitted = combine_rows(kernels_, by_term_, b_);
    // The start is near the minimum already, so mu begins well below a near pair's usual cost.
    double mu = 0;
    for (const NearPair& pair : problem.near)
      mu += dual_range(pair) * std::min(problem.width, 1.0) / 50;
    mu = pairs_ > 0 ? mu / static_cast<double>(pairs_) : 1e-6;
    for (const NearPair& pair : problem.near) {
      kinks_.push_back(Kink::centred(pair.difference - fitted[pair.above] + fitted[pair.below],
                                     dual_range(pair), mu));
      if (pair.both_ways) add_pair(at_lower_ends_, pair, -pair.weight);
    }
    for (std::size_t k = 0; k < b_.size() && problem.penalty.l1 > 0; ++k)
      kinks_.push_back(Kink::centred(-b_[k], 2 * problem.penalty.l1, mu * term_weight_));
    steps_.resize(kinks_.size());
    scaling_.resize(kinks_.size());
    reciprocal_duals_.resize(kinks_.size());
  }

  /// Returns whether there is more to do.
  bool step() {
    const double complementarity = complementarity_after({0, 0});
    if (complementarity < problem_.tolerance / 1000 && infeasibility_ < problem_.tolerance / 10)
      return false;
    for (std::size_t t = 0; t < kinks_.size(); ++t) {
      const Kink& kink = kinks_[t];
      const auto [to_upper, from_lower] =
          reciprocal_duals_[t] = {1 / kink.dual_to_upper, 1 / kink.dual_from_lower};
      scaling_[t] = 1 / (kink.r_plus * to_upper + kink.r_minus * from_lower);
      steps_[t] = Kink();
    }
    const std::optional<Cholesky> factor = factor_normal();
    if (!factor) return false;
    // The predictor aims at mu = 0. The corrector's mu is the present one times the cube of the
    // share of the complementarity that the predictor would leave, which is Mehrotra's rule.
    const double predicted = complementarity_after(newton_direction(*factor, 0).longest);
    const double centring = std::pow(predicted / complementarity, 3);
    const double kink_weight =
        static_cast<double>(pairs_) + term_weight_ * static_cast<double>(kinks_.size() - pairs_);
    const auto [move, longest] =
        newton_direction(*factor, centring * complementarity / (2 * kink_weight));
    const Lengths lengths{kShareOfLongest * longest.primal, kShareOfLongest * longest.dual};
    for (std::size_t t = 0; t < kinks_.size(); ++t) kinks_[t] = kinks_[t].moved(steps_[t], lengths);
    as_vector(b_) += lengths.primal * as_const_vector(move);
    infeasibility_ *= 1 - lengths.dual;
    return (as_const_vector(b_) - as_const_vector(start_)).cwiseAbs().maxCoeff() < kFurthestMove;
  }

  [[nodiscard]] ReducedSolution solution() const {
    ReducedSolution reduced{b_, at_lower_ends_};
    for (std::size_t t = 0; t < pairs_; ++t) {
      const NearPair& pair = problem_.near[t];
      add_pair(reduced.tangent, pair, std::min(kinks_[t].dual_from_lower, dual_range(pair)));
    }
    return reduced;
  }

 private:
  struct Direction {
    Vector move;      // Of the coefficients.
    Lengths longest;  // The longest steps, up to 1, that leave no slack negative.
  };

  [[nodiscard]] double complementarity_after(Lengths lengths) const {
    double sum = 0;
    for (std::size_t t = 0; t < kinks_.size(); ++t)
      sum += kinks_[t].moved(steps_[t], lengths).complementarity();
    return sum;
  }

  // The normal matrix is that of the pairs, plus a diagonal from the penalty.
  [[nodiscard]] std::optional<Cholesky> factor_normal() {
    const Matrix& normal = normal_.with(scaling_);
    Vector diagonal(b_.size());
    for (std::size_t k = 0; k < b_.size(); ++k) {
      diagonal[k] = problem_.penalty.l2 + kAnchorRidge + 1e-14 * normal(k, k) +
                    (kinks_.size() > pairs_ ? scaling_[pairs_ + k] : 0);
    }
    return Cholesky::factor(kernels_, normal, diagonal);
  }

  /// Newton's direction towards the central path at `mu`. It puts the kinks' part in steps_. The
  /// products of the previous steps_ are the second-order correction.
  Direction newton_direction(const Cholesky& factor, double mu) {
    Vector subject_scores = at_lower_ends_.subject_scores;
    Vector right_side(b_.size());
    for (std::size_t t = 0; t < kinks_.size(); ++t) {
      const Kink& kink = kinks_[t];
      Kink& step = steps_[t];
      // These steps in r_plus and r_minus would reach the central path if u stood still, and this
      // one in u would if the coefficients did.
      const double target = t < pairs_ ? mu : term_weight_ * mu;
      step.r_plus =
          (target - step.r_plus * step.dual_to_upper) * reciprocal_duals_[t][0] - kink.r_plus;
      step.r_minus =
          (target - step.r_minus * step.dual_from_lower) * reciprocal_duals_[t][1] - kink.r_minus;
      step.dual_from_lower = scaling_[t] * (step.r_minus - step.r_plus);
      if (t >= pairs_) {
        right_side[t - pairs_] =
            (kink.dual_from_lower - kink.dual_to_upper) / 2 + step.dual_from_lower;
      } else {
        const double dual = kink.dual_from_lower + step.dual_from_lower;
        subject_scores[problem_.near[t].above] += dual;
        subject_scores[problem_.near[t].below] -= dual;
      }
    }
    const Vector scores = combine_rows(kernels_, problem_.covariates, subject_scores);
    for (std::size_t k = 0; k < b_.size(); ++k)
      right_side[k] += scores[k] - problem_.penalty.l2 * b_[k] - kAnchorRidge * (b_[k] - start_[k]);
    Vector move = factor.solve(right_side);
    const Vector fitted = combine_rows(kernels_, by_term_, move);
    Lengths longest{1, 1};
    const auto keep_positive = [](double& length, double slack, double change) {
      if (slack + length * change < 0) length = -slack / change;
    };
    for (std::size_t t = 0; t < kinks_.size(); ++t) {
      const Kink& kink = kinks_[t];
      Kink& step = steps_[t];
      const double r_decrease =
          t < pairs_ ? fitted[problem_.near[t].above] - fitted[problem_.near[t].below]
                     : move[t - pairs_];
      const double dual_step = step.dual_from_lower - scaling_[t] * r_decrease;
      step = {step.r_plus + kink.r_plus * dual_step * reciprocal_duals_[t][0],
              step.r_minus - kink.r_minus * dual_step * reciprocal_duals_[t][1], -dual_step,
              dual_step};
      keep_positive(longest.primal, kink.r_plus, step.r_plus);
      keep_positive(longest.primal, kink.r_minus, step.r_minus);
      keep_positive(longest.dual, kink.dual_to_upper, step.dual_to_upper);
      keep_positive(longest.dual, kink.dual_from_lower, step.dual_from_lower);
    }
    // A ridge ties the dual variables to the coefficients, so that both must go equally far.
    if (problem_.penalty.l2 > 0)
      longest.primal = longest.dual = std::min(longest.primal, longest.dual);
    return {std::move(move), longest};
  }

  const ReducedProblem& problem_;
  const DenseKernels& kernels_;
  Matrix by_term_;  // The covariates, with one row for each term.
  NormalMatrix normal_;
  LinearLoss at_lower_ends_;  // The loss with each near pair's u at the lower end of its interval.
  Vector start_;
  Vector b_;
  std::size_t pairs_;
  /// A coefficient's kink is held at this multiple of mu, so that the coefficients together weigh
  /// as much as the pairs. Otherwise their few slacks get so near 0 that they cut every step short.
  double term_weight_;
  std::vector<Kink> kinks_;  // The pairs', and then the coefficients'.
  std::vector<Kink> steps_;
  /// How much u changes with r in the Newton system, which is its weight in the normal equations.
  Vector scaling_;
  std::vector<std::array<double, 2>> reciprocal_duals_;  // Of dual_to_upper and dual_from_lower.
  double infeasibility_ = 1;  // The share that is left of the starting dual infeasibility.
};

}  // namespace

ReducedSolution solve_reduced(const ReducedProblem& problem, Vector start,
                              const DenseKernels& kernels, Workers& workers) {
  constexpr int kMostSteps = 80;
  InteriorPoint method(problem, std::move(start), kernels);
  for (int steps = 0; steps < kMostSteps && method.step(); ++steps) workers.poll();
  return method.solution();
}

}  // namespace censtau::core
