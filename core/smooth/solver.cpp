#include "core/smooth/solver.hpp"

#include <cmath>

#include "core/numerics/lbfgs.hpp"

namespace censtau::core {
namespace {

constexpr int kStepsPerCurvature = 30;
constexpr int kMostCurvatures = 40;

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

/// Runs L-BFGS, and takes the information anew whenever the one in hand stops working.
class Maximiser {
 public:
  Maximiser(const Model& model, const Likelihood& likelihood, Penalties penalties, const Fit& start,
            const Restraint& restraint)
      : objective_(restrained(model, likelihood, penalties, restraint)),
        optimiser_(objective_, restrained(start.theta, restraint)) {
    fit_.penalties = penalties;
    fit_.information = start.information;
    if (start.curvature && start.penalties == penalties && restraint.held_at_zero.empty() &&
        !restraint.pull) {
      fit_.curvature = start.curvature;
    } else if (fit_.information) {
      factor();
    }
  }

  Fit run(double tolerance, bool fresh_at_end) {
    const auto solve = [this](const Coefficients& gradient) {
      return fit_.curvature->solve(gradient);
    };
    const auto ascend = [&] { return optimiser_.ascend(solve, tolerance, kStepsPerCurvature); };
    bool usable = fit_.curvature != nullptr || refresh();
    for (int round = 0; usable && round < kMostCurvatures; ++round) {
      const Ascent outcome = ascend();
      const bool fresh = informed_at_ == optimiser_.steps();
      fit_.converged = outcome == Ascent::kConverged && (fresh || !fresh_at_end);
      if (fit_.converged || (outcome == Ascent::kLineSearchFailed && fresh)) break;
      usable = refresh();
      // Steps this small leave the information as it is, so the end need not be where it was taken.
      if (usable && outcome == Ascent::kConverged &&
          optimiser_.newton_decrement(solve) < 100 * tolerance) {
        fit_.converged = ascend() == Ascent::kConverged;
        if (fit_.converged) break;
      }
    }
    PenalisedLikelihood::Point& end = optimiser_.point();
    fit_.theta = std::move(end.theta);
    fit_.c = std::move(end.c);
    fit_.log_likelihood = end.log_likelihood;
    fit_.penalised_log_likelihood = end.value + end.pull_cost;
    if (fit_.converged && fresh_at_end) set_effective_df(objective_.model, fit_);
    return std::move(fit_);
  }

 private:
  [[nodiscard]] Matrix pulled_information(double stiffness) {
    Matrix information = *fit_.information;
    const auto along = as_const_vector(optimiser_.point().pulled_gradient);
    information.view() += (stiffness * along).lazyProduct(along.transpose());
    return information;
  }

  bool factor() {
    const DenseKernels& kernels = objective_.model.kernels();
    std::optional<Cholesky> found =
        objective_.pull ? Cholesky::factor(kernels, pulled_information(objective_.pull->stiffness),
                                           objective_.precision)
                        : Cholesky::factor(kernels, *fit_.information, objective_.precision);
    fit_.curvature = found ? std::make_shared<const Cholesky>(std::move(*found)) : nullptr;
    return found.has_value();
  }

  bool refresh() {
    const Model& model = objective_.model;
    fit_.information = std::make_shared<const Matrix>(
        objective_.likelihood.information(optimiser_.point().c, model.x_basis(), model.y_basis()));
    informed_at_ = optimiser_.steps();
    return factor();
  }

  PenalisedLikelihood objective_;
  Lbfgs<PenalisedLikelihood> optimiser_;
  Fit fit_;
  int informed_at_ = -1;  // The step at which the information was taken.
};

}  // namespace

PenalisedLikelihood::Point PenalisedLikelihood::operator()(Coefficients theta) const {
  Point point{std::move(theta)};
  point.c = model.weights(point.theta);
  Matrix by_weight;
  point.value = point.log_likelihood = likelihood.evaluate(point.c, by_weight);
  point.gradient = model.pull_back(point.c, std::move(by_weight));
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
