#include "core/estimators/smooth/profile.hpp"

#include <algorithm>
#include <cmath>

namespace censtau::core {
namespace {

/// A point of the search, with Fisher's z of the measure there and the gradient of z in theta.
struct Position {
  Coefficients theta;
  double log_posterior;
  double fisher_z;
  Coefficients gradient;
};

/// Minus the log density of the prior, up to a constant.
double penalty(const Prior& prior, const Coefficients& theta) {
  const Eigen::ArrayXd departure = as_const_vector(theta) - as_const_vector(prior.mean);
  return (as_const_vector(prior.precision).array() * departure.square()).sum() / 2;
}

}  // namespace

// A point of the profile maximises the Lagrangian: the log posterior plus a multiplier times the
// measure. With the measure linearised, and a proximal term that keeps the step where that holds,
// this is an ordinary fit under a shifted prior. The proximal term grows until the step ascends.
Profile::Profile(const Model& fitted, const Observations& observations, const Association& measure,
                 double side, double furthest, MixtureBackend& backend)
    : side_(side) {
  constexpr double kRootStep = 0.4;
  constexpr std::size_t kMostPoints = 40;
  constexpr int kMostSteps = 40;
  constexpr double kTolerance = 1e-6;
  constexpr double kNegligibleGain = 1e-3;
  const auto prior_mean = as_const_vector(fitted.prior.mean).array();
  const auto precision = as_const_vector(fitted.prior.precision).array();
  const auto covariance = fitted.mode.covariance.view();
  const auto position_at = [&](const Coefficients& theta, double log_posterior) {
    const Matrix c = fitted.softmax->weights(theta);
    Functional functional = measure(c);
    Coefficients gradient = fitted.softmax->gradient(c, std::move(functional.weight_gradient));
    as_vector(gradient) /= 1 - functional.value * functional.value;
    return Position{theta, log_posterior, std::atanh(functional.value), std::move(gradient)};
  };
  Position current = position_at(fitted.mode.theta, fitted.mode.log_posterior);
  const auto gradient = as_const_vector(current.gradient);
  // Were the log posterior quadratic, the root of the deviance would be the multiplier times the
  // standard error of z. So each step raises it by about kRootStep.
  const double multiplier_step =
      side * kRootStep / std::sqrt(gradient.dot(covariance.lazyProduct(gradient)));
  points_.push_back({current.fisher_z, 0});
  Model shifted = fitted;
  double damping = 1;
  while (points_.back().root_deviance < furthest && points_.size() < kMostPoints) {
    const double multiplier = multiplier_step * static_cast<double>(points_.size());
    for (int step = 0; step < kMostSteps; ++step) {
      // Completing the square merges the prior, the proximal term and the linear term into one
      // normal prior.
      const Eigen::ArrayXd proximal = damping / covariance.diagonal().array();
      as_vector(shifted.prior.precision) = precision + proximal;
      as_vector(shifted.prior.mean) =
          (precision * prior_mean + proximal * as_const_vector(current.theta).array() +
           multiplier * as_const_vector(current.gradient).array()) /
          (precision + proximal);
      shifted.mode.theta = current.theta;
      const MixtureTask task = shifted.task(observations, kTolerance, false);
      backend.maximise({&task, 1});
      const Coefficients& theta = shifted.mode.theta;
      Position next =
          position_at(theta, shifted.mode.log_posterior + penalty(shifted.prior, theta) -
                                 penalty(fitted.prior, theta));
      const double gain = next.log_posterior - current.log_posterior +
                          multiplier * (next.fisher_z - current.fisher_z);
      if (gain > 0) current = std::move(next);
      if (std::abs(gain) < kNegligibleGain) break;
      damping *= gain > 0 ? 0.5 : 8;
    }
    const double deviance = 2 * (fitted.mode.log_posterior - current.log_posterior);
    points_.push_back({current.fisher_z, std::sqrt(std::max(0.0, deviance))});
  }
}

double Profile::end(double root_deviance) const {
  for (std::size_t p = 1; p < points_.size(); ++p) {
    const Point from = points_[p - 1];
    const Point to = points_[p];
    if (to.root_deviance < root_deviance) continue;
    return std::tanh(
        std::lerp(from.fisher_z, to.fisher_z,
                  (root_deviance - from.root_deviance) / (to.root_deviance - from.root_deviance)));
  }
  return side_;
}

}  // namespace censtau::core
