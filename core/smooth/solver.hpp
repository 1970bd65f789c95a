#pragma once

#include <memory>
#include <optional>

#include "core/numerics/cholesky.hpp"
#include "core/smooth/likelihood.hpp"
#include "core/smooth/measures.hpp"

namespace censtau::core {

/// The maximum of the penalised likelihood at one pair of penalties.
struct Fit {
  Coefficients theta;
  Penalties penalties{};
  bool converged = false;
  Matrix c;
  double log_likelihood = 0;
  double penalised_log_likelihood = 0;
  /// The information, and the factor of its sum with the penalty: at theta, or near it.
  std::shared_ptr<const Matrix> information;
  std::shared_ptr<const Cholesky> curvature;
  /// The effective degrees of freedom: each coefficient's, and their sum.
  std::vector<double> df_by_coefficient;
  double effective_df = 0;

  [[nodiscard]] double aic() const { return 2 * (effective_df - log_likelihood); }
};

/// Draws atanh of a measure towards `target`, at a cost of `stiffness` / 2 times the squared miss.
/// Wherever that leaves the measure, no other fit with that value is more likely.
struct Pull {
  const Association* measure;
  double target;
  double stiffness;
};

/// What a test or a profile holds in place.
struct Restraint {
  std::vector<std::size_t> held_at_zero;  // Coefficients.
  std::optional<Pull> pull;
};

/// The log-likelihood, less the penalty and the cost of any pull.
struct PenalisedLikelihood {
  struct Point {
    Coefficients theta;
    double log_likelihood = 0;
    double value = 0;
    Coefficients gradient{};
    double pull_cost = 0;
    Coefficients pulled_gradient{};  // Of atanh of the measure.
  };

  Point operator()(Coefficients theta) const;

  const Model& model;
  const Likelihood& likelihood;
  std::vector<double> precision;
  std::optional<Pull> pull;
};

/// From `start.theta`, until the Newton decrement is below `tolerance`. The information costs as
/// much as dozens of gradients, so `start`'s serves, updated by L-BFGS, for as long as it works.
Fit maximise(const Model& model, const Likelihood& likelihood, Penalties penalties,
             const Fit& start, double tolerance, const Restraint& restraint = {});

/// The same without the information at the maximum: enough for an estimate, not for AIC or errors.
Fit refit(const Model& model, const Likelihood& likelihood, Penalties penalties, const Fit& start,
          double tolerance, const Restraint& restraint = {});

/// The factor of nearly the penalised likelihood's Hessian at a converged fit.
std::shared_ptr<const Cholesky> steering_near(const Model& model, const Likelihood& likelihood,
                                              const Fit& fit);

/// Sets the fit's effective degrees of freedom from the information that it holds.
void set_effective_df(const Model& model, const Likelihood& likelihood, Fit& fit);

}  // namespace censtau::core
