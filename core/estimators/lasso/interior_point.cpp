#include "core/estimators/lasso/interior_point.hpp"

#include <algorithm>
#include <cmath>

namespace censtau::core {
namespace {

/// Holds the minimum near the start where the reduced problem has none.
constexpr double kTether = 1e-8;
/// A coefficient that moves so far shows that too few pairs were taken as near.
constexpr double kAstray = 10;

/// A pair or a coefficient. Its cost is the greatest u r over a range of u, where r = over - under
/// is the pair's disorder, or minus the coefficient. At the minimum, `over` is 0 unless u is at the
/// top of its range, and `under` unless at the bottom.
struct Kink {
  /// On the central path at this level.
  static Kink centred(double r, double range, double level) {
    const double smaller = level / range + level * level / (range * range) /
                                               (std::hypot(r / 2, level / range) + std::abs(r) / 2);
    const double over = smaller + std::max(r, 0.0);
    const double under = smaller + std::max(-r, 0.0);
    return {over, under, level / over, level / under};
  }

  [[nodiscard]] double stiffness() const { return 1 / (over / to_top + under / from_bottom); }
  [[nodiscard]] double slack() const { return over * to_top + under * from_bottom; }
  [[nodiscard]] Kink moved(const Kink& step, double length) const {
    return {over + length * step.over, under + length * step.under, to_top + length * step.to_top,
            from_bottom + length * step.from_bottom};
  }

  double over = 0;
  double under = 0;
  double to_top = 0;
  double from_bottom = 0;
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
    double level = 0;
    for (const NearPair& pair : problem.near)
      level += pair.weight * std::min(problem.width, 1.0) / 2;
    level = pairs_ > 0 ? level / static_cast<double>(pairs_) : 1e-6;
    for (const NearPair& pair : problem.near)
      kinks_.push_back(
          Kink::centred(pair.apart - fitted[pair.above] + fitted[pair.below], pair.weight, level));
    for (std::size_t k = 0; k < b_.size() && problem.penalty.absolute > 0; ++k)
      kinks_.push_back(Kink::centred(-b_[k], 2 * problem.penalty.absolute, level));
    steps_.resize(kinks_.size());
    stiffness_.resize(kinks_.size());
    wanted_.resize(kinks_.size());
    free_step_.resize(kinks_.size());
  }

  /// Returns whether there is more to do.
  bool step() {
    const double slack = slack_after(0);
    if (slack < problem_.tolerance / 1000 && unmet_ < problem_.tolerance / 10) return false;
    std::ranges::transform(kinks_, stiffness_.begin(), &Kink::stiffness);
    const std::optional<Cholesky> factor = factor_normal();
    if (!factor) return false;
    std::ranges::fill(steps_, Kink());
    aim(*factor, 0);
    const double centring = std::pow(slack_after(longest_step()) / slack, 3);
    const Vector move = aim(*factor, centring * slack / static_cast<double>(2 * kinks_.size()));
    const double length = 0.9995 * longest_step();
    for (std::size_t t = 0; t < kinks_.size(); ++t) kinks_[t] = kinks_[t].moved(steps_[t], length);
    as_vector(b_) += length * as_const_vector(move);
    unmet_ *= 1 - length;
    return (as_const_vector(b_) - as_const_vector(start_)).cwiseAbs().maxCoeff() < kAstray;
  }

  [[nodiscard]] ReducedSolution solution() const {
    ReducedSolution found{b_, problem_.far};
    for (std::size_t t = 0; t < pairs_; ++t) {
      const NearPair& pair = problem_.near[t];
      const double counted = std::min(kinks_[t].from_bottom, pair.weight);
      found.tangent.constant += counted * pair.apart;
      found.tangent.slopes[pair.above] += counted;
      found.tangent.slopes[pair.below] -= counted;
    }
    return found;
  }

 private:
  [[nodiscard]] Vector fitted_by(const Vector& coefficients) const {
    Vector fitted(x_.rows());
    for (std::size_t i = 0; i < fitted.size(); ++i)
      fitted[i] = dot(coefficients, {x_.row(i), x_.columns()});
    return fitted;
  }

  [[nodiscard]] double slack_after(double length) const {
    double sum = 0;
    for (std::size_t t = 0; t < kinks_.size(); ++t)
      sum += kinks_[t].moved(steps_[t], length).slack();
    return sum;
  }

  [[nodiscard]] double longest_step() const {
    double length = 1;
    for (std::size_t t = 0; t < kinks_.size(); ++t) {
      for (const auto part : {&Kink::over, &Kink::under, &Kink::to_top, &Kink::from_bottom}) {
        if (kinks_[t].*part + length * steps_[t].*part < 0)
          length = -(kinks_[t].*part) / steps_[t].*part;
      }
    }
    return length;
  }

  /// L X, with L the Laplacian of the pairs' graph.
  [[nodiscard]] Matrix laplacian_product() const {
    const std::size_t n = x_.rows();
    const std::size_t terms = x_.columns();
    Matrix spread(n, terms);
    if (pairs_ > n * n / 16) {
      Matrix laplacian(n, n);
      for (std::size_t t = 0; t < pairs_; ++t) {
        const NearPair& pair = problem_.near[t];
        laplacian(pair.above, pair.below) -= stiffness_[t];
        laplacian(pair.below, pair.above) -= stiffness_[t];
        laplacian(pair.above, pair.above) += stiffness_[t];
        laplacian(pair.below, pair.below) += stiffness_[t];
      }
      kernels_.multiply_add({n, terms, n, laplacian.row(0), laplacian.stride(), 1, x_.row(0),
                             x_.stride(), spread.row(0), spread.stride(), false});
      return spread;
    }
    for (std::size_t t = 0; t < pairs_; ++t) {
      const NearPair& pair = problem_.near[t];
      const double stiffness = stiffness_[t];
      const double* above = x_.row(pair.above);
      const double* below = x_.row(pair.below);
      double* to_above = spread.row(pair.above);
      double* to_below = spread.row(pair.below);
      for (std::size_t k = 0; k < terms; ++k) {
        const double own = stiffness * (above[k] - below[k]);
        to_above[k] += own;
        to_below[k] -= own;
      }
    }
    return spread;
  }

  // The pairs' part is X' L X.
  [[nodiscard]] std::optional<Cholesky> factor_normal() const {
    const std::size_t terms = x_.columns();
    const Matrix spread = laplacian_product();
    Matrix normal(terms, terms);
    kernels_.multiply_add({terms, terms, x_.rows(), x_.row(0), 1, x_.stride(), spread.row(0),
                           spread.stride(), normal.row(0), normal.stride(), true});
    Vector diagonal(terms);
    for (std::size_t k = 0; k < terms; ++k) {
      diagonal[k] = problem_.penalty.square + kTether + 1e-14 * normal(k, k) +
                    (kinks_.size() > pairs_ ? stiffness_[pairs_ + k] : 0);
    }
    return Cholesky::factor(kernels_, normal, diagonal);
  }

  /// Newton's step towards the level, corrected by the products of the steps that it replaces.
  Vector aim(const Cholesky& factor, double level) {
    Vector slopes = problem_.far.slopes;
    Vector pulls(b_.size());
    for (std::size_t t = 0; t < kinks_.size(); ++t) {
      const Kink& own = kinks_[t];
      wanted_[t] = {
          (level - steps_[t].over * steps_[t].to_top) / own.to_top - own.over,
          (level - steps_[t].under * steps_[t].from_bottom) / own.from_bottom - own.under};
      free_step_[t] = stiffness_[t] * (wanted_[t][1] - wanted_[t][0]);
      if (t >= pairs_) {
        pulls[t - pairs_] = (own.from_bottom - own.to_top) / 2 + free_step_[t];
      } else {
        slopes[problem_.near[t].above] += own.from_bottom + free_step_[t];
        slopes[problem_.near[t].below] -= own.from_bottom + free_step_[t];
      }
    }
    for (std::size_t i = 0; i < slopes.size(); ++i)
      as_vector(pulls) += slopes[i] * as_const_vector({x_.row(i), x_.columns()});
    for (std::size_t k = 0; k < b_.size(); ++k)
      pulls[k] -= problem_.penalty.square * b_[k] + kTether * (b_[k] - start_[k]);
    Vector move = factor.solve(pulls);
    const Vector fitted = fitted_by(move);
    for (std::size_t t = 0; t < kinks_.size(); ++t) {
      const Kink& own = kinks_[t];
      const double fall = t < pairs_
                              ? fitted[problem_.near[t].above] - fitted[problem_.near[t].below]
                              : move[t - pairs_];
      const double rise = free_step_[t] - stiffness_[t] * fall;
      steps_[t] = {wanted_[t][0] + own.over * rise / own.to_top,
                   wanted_[t][1] - own.under * rise / own.from_bottom, -rise, rise};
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
  Vector stiffness_;
  std::vector<std::array<double, 2>> wanted_;
  Vector free_step_;
  double unmet_ = 1;  // The share that is left of the start's imbalance.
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
