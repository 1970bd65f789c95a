#include "core/estimators/lasso/interior_point.hpp"

#include <algorithm>
#include <cmath>

namespace censtau::core {
namespace {

/// A slight ridge towards the start, which keeps the minimum finite where the reduced problem has
/// none.
constexpr double kAnchorRidge = 1e-8;
/// A coefficient that moves so far shows that too few pairs were taken as near.
constexpr double kFurthestMove = 10;

/// The primal and dual variables of one piecewise linear cost, which is the maximum of u r over an
/// interval of the dual variable u. For a pair, r is its left residual less the other's right, and
/// u is in [0, weight]. For a coefficient, r = -b and u is in [-l1, l1].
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

  /// How much u changes with r in the Newton system, which is its weight in the normal equations.
  [[nodiscard]] double scaling() const {
    return 1 / (r_plus / dual_to_upper + r_minus / dual_from_lower);
  }
  [[nodiscard]] double complementarity() const {
    return r_plus * dual_to_upper + r_minus * dual_from_lower;
  }
  [[nodiscard]] Kink moved(const Kink& step, double length) const {
    return {r_plus + length * step.r_plus, r_minus + length * step.r_minus,
            dual_to_upper + length * step.dual_to_upper,
            dual_from_lower + length * step.dual_from_lower};
  }

  double r_plus = 0;
  double r_minus = 0;
  double dual_to_upper = 0;
  double dual_from_lower = 0;
};

class InteriorPoint {
 public:
  InteriorPoint(const ReducedProblem& problem, Vector start, const DenseKernels& kernels)
      : problem_(problem),
        x_(problem.covariates),
        kernels_(kernels),
        start_(start),
        b_(std::move(start)),
        pairs_(problem.near.size()) {
    const Vector fitted = fitted_by(b_);
    double mu = 0;
    for (const NearPair& pair : problem.near) mu += pair.weight * std::min(problem.width, 1.0) / 2;
    mu = pairs_ > 0 ? mu / static_cast<double>(pairs_) : 1e-6;
    for (const NearPair& pair : problem.near)
      kinks_.push_back(Kink::centred(pair.difference - fitted[pair.above] + fitted[pair.below],
                                     pair.weight, mu));
    for (std::size_t k = 0; k < b_.size() && problem.penalty.l1 > 0; ++k)
      kinks_.push_back(Kink::centred(-b_[k], 2 * problem.penalty.l1, mu));
    steps_.resize(kinks_.size());
    scaling_.resize(kinks_.size());
    primal_targets_.resize(kinks_.size());
    dual_offsets_.resize(kinks_.size());
  }

  /// Returns whether there is more to do.
  bool step() {
    const double complementarity = complementarity_after(0);
    if (complementarity < problem_.tolerance / 1000 && infeasibility_ < problem_.tolerance / 10)
      return false;
    std::ranges::transform(kinks_, scaling_.begin(), &Kink::scaling);
    const std::optional<Cholesky> factor = factor_normal();
    if (!factor) return false;
    // The predictor aims at mu = 0. The corrector's mu is the present one times the cube of the
    // share of the complementarity that the predictor would leave, which is Mehrotra's rule.
    std::ranges::fill(steps_, Kink());
    newton_direction(*factor, 0);
    const double centring = std::pow(complementarity_after(longest_step()) / complementarity, 3);
    const Vector move = newton_direction(
        *factor, centring * complementarity / static_cast<double>(2 * kinks_.size()));
    const double length = 0.9995 * longest_step();
    for (std::size_t t = 0; t < kinks_.size(); ++t) kinks_[t] = kinks_[t].moved(steps_[t], length);
    as_vector(b_) += length * as_const_vector(move);
    infeasibility_ *= 1 - length;
    return (as_const_vector(b_) - as_const_vector(start_)).cwiseAbs().maxCoeff() < kFurthestMove;
  }

  [[nodiscard]] ReducedSolution solution() const {
    ReducedSolution reduced{b_, problem_.far};
    for (std::size_t t = 0; t < pairs_; ++t) {
      const NearPair& pair = problem_.near[t];
      const double dual = std::min(kinks_[t].dual_from_lower, pair.weight);
      reduced.tangent.constant += dual * pair.difference;
      reduced.tangent.subject_scores[pair.above] += dual;
      reduced.tangent.subject_scores[pair.below] -= dual;
    }
    return reduced;
  }

 private:
  [[nodiscard]] Vector fitted_by(const Vector& coefficients) const {
    Vector fitted(x_.rows());
    for (std::size_t i = 0; i < fitted.size(); ++i)
      fitted[i] = dot(coefficients, {x_.row(i), x_.columns()});
    return fitted;
  }

  [[nodiscard]] double complementarity_after(double length) const {
    double sum = 0;
    for (std::size_t t = 0; t < kinks_.size(); ++t)
      sum += kinks_[t].moved(steps_[t], length).complementarity();
    return sum;
  }

  [[nodiscard]] double longest_step() const {
    double length = 1;
    for (std::size_t t = 0; t < kinks_.size(); ++t) {
      for (const auto part :
           {&Kink::r_plus, &Kink::r_minus, &Kink::dual_to_upper, &Kink::dual_from_lower}) {
        if (kinks_[t].*part + length * steps_[t].*part < 0)
          length = -(kinks_[t].*part) / steps_[t].*part;
      }
    }
    return length;
  }

  /// L X, where L is the Laplacian of the graph whose edges are the pairs, weighted by their
  /// scalings.
  [[nodiscard]] Matrix laplacian_product() const {
    const std::size_t n = x_.rows();
    const std::size_t terms = x_.columns();
    Matrix product(n, terms);
    if (pairs_ > n * n / 16) {
      Matrix laplacian(n, n);
      for (std::size_t t = 0; t < pairs_; ++t) {
        const NearPair& pair = problem_.near[t];
        laplacian(pair.above, pair.below) -= scaling_[t];
        laplacian(pair.below, pair.above) -= scaling_[t];
        laplacian(pair.above, pair.above) += scaling_[t];
        laplacian(pair.below, pair.below) += scaling_[t];
      }
      kernels_.multiply_add({n, terms, n, laplacian.row(0), laplacian.stride(), 1, x_.row(0),
                             x_.stride(), product.row(0), product.stride(), false});
      return product;
    }
    for (std::size_t t = 0; t < pairs_; ++t) {
      const NearPair& pair = problem_.near[t];
      const double scaling = scaling_[t];
      const double* above = x_.row(pair.above);
      const double* below = x_.row(pair.below);
      double* to_above = product.row(pair.above);
      double* to_below = product.row(pair.below);
      for (std::size_t k = 0; k < terms; ++k) {
        const double weighted_difference = scaling * (above[k] - below[k]);
        to_above[k] += weighted_difference;
        to_below[k] -= weighted_difference;
      }
    }
    return product;
  }

  // The normal matrix is X' L X from the pairs, plus a diagonal from the penalty.
  [[nodiscard]] std::optional<Cholesky> factor_normal() const {
    const std::size_t terms = x_.columns();
    const Matrix product = laplacian_product();
    Matrix normal(terms, terms);
    kernels_.multiply_add({terms, terms, x_.rows(), x_.row(0), 1, x_.stride(), product.row(0),
                           product.stride(), normal.row(0), normal.stride(), true});
    Vector diagonal(terms);
    for (std::size_t k = 0; k < terms; ++k) {
      diagonal[k] = problem_.penalty.l2 + kAnchorRidge + 1e-14 * normal(k, k) +
                    (kinks_.size() > pairs_ ? scaling_[pairs_ + k] : 0);
    }
    return Cholesky::factor(kernels_, normal, diagonal);
  }

  /// Newton's direction towards the central path at `mu`. It returns the coefficients' part, and
  /// puts the kinks' in steps_. The products of the previous steps_ are the second-order
  /// correction.
  Vector newton_direction(const Cholesky& factor, double mu) {
    Vector subject_scores = problem_.far.subject_scores;
    Vector right_side(b_.size());
    for (std::size_t t = 0; t < kinks_.size(); ++t) {
      const Kink& kink = kinks_[t];
      primal_targets_[t] = {
          (mu - steps_[t].r_plus * steps_[t].dual_to_upper) / kink.dual_to_upper - kink.r_plus,
          (mu - steps_[t].r_minus * steps_[t].dual_from_lower) / kink.dual_from_lower -
              kink.r_minus};
      dual_offsets_[t] = scaling_[t] * (primal_targets_[t][1] - primal_targets_[t][0]);
      if (t >= pairs_) {
        right_side[t - pairs_] = (kink.dual_from_lower - kink.dual_to_upper) / 2 + dual_offsets_[t];
      } else {
        subject_scores[problem_.near[t].above] += kink.dual_from_lower + dual_offsets_[t];
        subject_scores[problem_.near[t].below] -= kink.dual_from_lower + dual_offsets_[t];
      }
    }
    for (std::size_t i = 0; i < subject_scores.size(); ++i)
      as_vector(right_side) += subject_scores[i] * as_const_vector({x_.row(i), x_.columns()});
    for (std::size_t k = 0; k < b_.size(); ++k)
      right_side[k] -= problem_.penalty.l2 * b_[k] + kAnchorRidge * (b_[k] - start_[k]);
    Vector move = factor.solve(right_side);
    const Vector fitted = fitted_by(move);
    for (std::size_t t = 0; t < kinks_.size(); ++t) {
      const Kink& kink = kinks_[t];
      const double r_decrease =
          t < pairs_ ? fitted[problem_.near[t].above] - fitted[problem_.near[t].below]
                     : move[t - pairs_];
      const double dual_step = dual_offsets_[t] - scaling_[t] * r_decrease;
      steps_[t] = {primal_targets_[t][0] + kink.r_plus * dual_step / kink.dual_to_upper,
                   primal_targets_[t][1] - kink.r_minus * dual_step / kink.dual_from_lower,
                   -dual_step, dual_step};
    }
    return move;
  }

  const ReducedProblem& problem_;
  const Matrix& x_;
  const DenseKernels& kernels_;
  Vector start_;
  Vector b_;
  std::size_t pairs_;
  std::vector<Kink> kinks_;  // The pairs', and then the coefficients'.
  std::vector<Kink> steps_;
  Vector scaling_;
  /// The steps in r_plus and r_minus that would reach the central path if u stood still.
  std::vector<std::array<double, 2>> primal_targets_;
  Vector dual_offsets_;       // The step in u if the coefficients stood still.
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
