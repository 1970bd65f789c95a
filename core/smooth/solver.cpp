#include "core/smooth/solver.hpp"

#include <cmath>

#include "core/numerics/lbfgs.hpp"

namespace censtau::core {
namespace {

constexpr int kStepsPerCurvature = 30;
constexpr int kMostCurvatures = 60;
constexpr int kUpdatesKept = 60;

PenalisedLikelihood restrained(const Model& model, const Likelihood& likelihood,
                               Penalties penalties, const Restraint& restraint) {
  constexpr double kRigid = 1e30;
  PenalisedLikelihood objective{model, likelihood, model.precision(penalties), restraint.pull};
  for (const std::size_t held : restraint.held_at_zero) objective.precision[held] = kRigid;
  return objective;
}

Coefficients restrained(Coefficients theta, const Restraint& restraint) {
  for (const std::size_t held : restraint.held_at_zero) theta[held] = 0;
  return theta;
}

/// Runs L-BFGS, and takes the curvature anew whenever the one in hand stops working.
class Maximiser {
 public:
  Maximiser(const Model& model, const Likelihood& likelihood, Penalties penalties, const Fit& start,
            const Restraint& restraint)
      : objective_(restrained(model, likelihood, penalties, restraint)),
        optimiser_(objective_, restrained(start.theta, restraint)) {
    fit_.penalties = penalties;
    fit_.information = start.information;
    if (start.penalties == penalties && restraint.held_at_zero.empty() && !restraint.pull)
      fit_.curvature = start.curvature;
  }

  Fit run(double tolerance, bool fresh_at_end) {
    if (!fit_.information) inform();
    std::shared_ptr<const Cholesky> steering = curvature();
    const auto solve = [&](const Coefficients& gradient) { return steering->solve(gradient); };
    for (int round = 1, kept = 0; steering && round <= kMostCurvatures; ++round) {
      const Ascent outcome = optimiser_.ascend(solve, tolerance, kStepsPerCurvature, kept);
      kept = outcome == Ascent::kOutOfSteps ? kUpdatesKept : 0;
      // So small a gain leaves the information as it is.
      const bool fresh = optimiser_.point().value - informed_at_ < 100 * tolerance;
      fit_.converged = outcome == Ascent::kConverged && (fresh || !fresh_at_end);
      if (fit_.converged || (outcome == Ascent::kLineSearchFailed && fresh && round > 1)) break;
      if (outcome != Ascent::kOutOfSteps || round % 2 == 0) inform();
      steering = outcome == Ascent::kConverged ? curvature() : factor(with_empty_regions());
    }
    fit_.converged = fit_.converged && curvature();
    PenalisedLikelihood::Point& end = optimiser_.point();
    fit_.theta = std::move(end.theta);
    fit_.c = std::move(end.c);
    fit_.log_likelihood = end.log_likelihood;
    fit_.penalised_log_likelihood = end.value + end.pull_cost;
    if (fit_.converged && fresh_at_end) set_effective_df(objective_.model, fit_);
    return std::move(fit_);
  }

 private:
  /// The information lacks the curvature of weight that no subject draws on, which is all there is
  /// in an empty corner. With the negative amounts too, this would be the Hessian.
  Matrix with_empty_regions() {
    const PenalisedLikelihood::Point& here = optimiser_.point();
    Matrix amounts = here.surplus;
    for (double& amount : amounts.flat()) amount = std::max(0.0, -amount);
    Matrix lower = *fit_.information;
    objective_.model.add_spread(here.c, amounts, lower);
    return lower;
  }

  /// With the penalty and any pull. Null if the sum is not positive definite.
  std::shared_ptr<const Cholesky> factor(Matrix lower) {
    if (objective_.pull) {
      const auto along = as_const_vector(optimiser_.point().pulled_gradient);
      lower.view() += (objective_.pull->stiffness * along).lazyProduct(along.transpose());
    }
    std::optional<Cholesky> found =
        Cholesky::factor(objective_.model.kernels(), lower, objective_.precision);
    return found ? std::make_shared<const Cholesky>(std::move(*found)) : nullptr;
  }

  const std::shared_ptr<const Cholesky>& curvature() {
    if (!fit_.curvature) fit_.curvature = factor(*fit_.information);
    return fit_.curvature;
  }

  void inform() {
    const Model& model = objective_.model;
    fit_.information = std::make_shared<const Matrix>(
        objective_.likelihood.information(optimiser_.point().c, model.x_basis(), model.y_basis()));
    fit_.curvature = nullptr;
    informed_at_ = optimiser_.point().value;
  }

  PenalisedLikelihood objective_;
  Lbfgs<PenalisedLikelihood> optimiser_;
  Fit fit_;
  double informed_at_ = -kInfinity;  // The objective's value where the information was taken.
};

}  // namespace

PenalisedLikelihood::Point PenalisedLikelihood::operator()(Coefficients theta) const {
  Point point{std::move(theta)};
  point.c = model.weights(point.theta);
  Matrix by_weight;
  point.value = point.log_likelihood = likelihood.evaluate(point.c, by_weight);
  point.surplus = through_softmax(point.c, std::move(by_weight));
  point.gradient = model.project(point.surplus);
  for (std::size_t i = 0; i < precision.size(); ++i) {
    point.value -= precision[i] * point.theta[i] * point.theta[i] / 2;
    point.gradient[i] -= precision[i] * point.theta[i];
  }
  if (!pull) return point;
  Functional measure = (*pull->measure)(point.c);
  point.pulled_gradient = model.pull_back(point.c, std::move(measure.by_weight));
  as_vector(point.pulled_gradient) /= 1 - measure.value * measure.value;
  const double miss = std::atanh(measure.value) - pull->target;
  point.value -= point.pull_cost = pull->stiffness * miss * miss / 2;
  as_vector(point.gradient) -= pull->stiffness * miss * as_const_vector(point.pulled_gradient);
  return point;
}

Fit maximise(const Model& model, const Likelihood& likelihood, Penalties penalties,
             const Fit& start, double tolerance, const Restraint& restraint) {
  return Maximiser(model, likelihood, penalties, start, restraint).run(tolerance, true);
}

Fit refit(const Model& model, const Likelihood& likelihood, Penalties penalties, const Fit& start,
          double tolerance, const Restraint& restraint) {
  return Maximiser(model, likelihood, penalties, start, restraint).run(tolerance, false);
}

void set_effective_df(const Model& model, Fit& fit) {
  const std::vector<double> precision = model.precision(fit.penalties);
  fit.df_by_coefficient = fit.curvature->inverse_diagonal();
  fit.effective_df = 0;
  for (std::size_t i = 0; i < precision.size(); ++i) {
    fit.df_by_coefficient[i] = 1 - precision[i] * fit.df_by_coefficient[i];
    fit.effective_df += fit.df_by_coefficient[i];
  }
}

}  // namespace censtau::core
