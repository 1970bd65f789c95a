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

/// Null if the sum is not positive definite.
std::shared_ptr<const Cholesky> factor_of(const Model& model, const Likelihood& likelihood,
                                          const Matrix& lower, std::span<const double> diagonal) {
  Matrix upper;
  likelihood.evaluations()(FactorTask{&lower, diagonal, &upper});
  if (upper.rows() == 0) return nullptr;
  return std::make_shared<const Cholesky>(model.kernels(), std::move(upper));
}

/// The information lacks the curvature of weight that no subject draws on, which is all there is in
/// an empty corner. With the negative amounts too, this would be the Hessian.
Matrix with_empty_regions(const Model& model, const Likelihood& likelihood,
                          const Coefficients& theta, Matrix information) {
  Matrix amounts = likelihood.surplus(model, theta);
  for (double& amount : amounts.flat()) amount = std::max(0.0, -amount);
  model.add_spread(model.weights(theta), amounts, information);
  return information;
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
      steering = outcome == Ascent::kConverged
                     ? curvature()
                     : factor(with_empty_regions(objective_.model, objective_.likelihood,
                                                 optimiser_.point().theta, *fit_.information));
    }
    fit_.converged = fit_.converged && curvature();
    PenalisedLikelihood::Point& end = optimiser_.point();
    fit_.theta = std::move(end.theta);
    fit_.c = objective_.model.weights(fit_.theta);
    fit_.log_likelihood = end.log_likelihood;
    fit_.penalised_log_likelihood = end.value + end.pull_cost;
    if (fit_.converged && fresh_at_end)
      set_effective_df(objective_.model, objective_.likelihood, fit_);
    return std::move(fit_);
  }

 private:
  /// With the penalty and any pull.
  std::shared_ptr<const Cholesky> factor(Matrix lower) {
    if (objective_.pull) {
      const auto along = as_const_vector(optimiser_.point().pulled_gradient);
      lower.view() += (objective_.pull->stiffness * along).lazyProduct(along.transpose());
    }
    return factor_of(objective_.model, objective_.likelihood, lower, objective_.precision);
  }

  const std::shared_ptr<const Cholesky>& curvature() {
    if (!fit_.curvature) fit_.curvature = factor(*fit_.information);
    return fit_.curvature;
  }

  void inform() {
    fit_.information = std::make_shared<const Matrix>(
        objective_.likelihood.information(objective_.model, optimiser_.point().theta));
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
  Matrix c;
  point.value = point.log_likelihood =
      likelihood.evaluate(model, point.theta, point.gradient, pull ? &c : nullptr);
  for (std::size_t i = 0; i < precision.size(); ++i) {
    point.value -= precision[i] * point.theta[i] * point.theta[i] / 2;
    point.gradient[i] -= precision[i] * point.theta[i];
  }
  if (!pull) return point;
  Functional measure = (*pull->measure)(c);
  point.pulled_gradient = model.pull_back(c, std::move(measure.by_weight));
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

std::shared_ptr<const Cholesky> steering_near(const Model& model, const Likelihood& likelihood,
                                              const Fit& fit) {
  const auto found = factor_of(model, likelihood,
                               with_empty_regions(model, likelihood, fit.theta, *fit.information),
                               model.precision(fit.penalties));
  return found ? found : fit.curvature;
}

void set_effective_df(const Model& model, const Likelihood& likelihood, Fit& fit) {
  const std::vector<double> precision = model.precision(fit.penalties);
  fit.df_by_coefficient.resize(precision.size());
  likelihood.evaluations()(FactorTask{&fit.curvature->upper(), {}, nullptr, fit.df_by_coefficient});
  fit.effective_df = 0;
  for (std::size_t i = 0; i < precision.size(); ++i) {
    fit.df_by_coefficient[i] = 1 - precision[i] * fit.df_by_coefficient[i];
    fit.effective_df += fit.df_by_coefficient[i];
  }
}

}  // namespace censtau::core
