#include "core/smooth/likelihood_ratio.hpp"

#include <algorithm>
#include <cmath>

#include "core/smooth/variance.hpp"

namespace censtau::core {

double independence_statistic(const SmoothFit& fit, const Likelihood& likelihood, const Rows& rows,
                              bool sandwich, bool normal_margins) {
  // A larger basis serves the shape of the association, and not the margins.
  const std::size_t most = normal_margins ? 3 : 8;
  constexpr double kTolerance = 1e-7;
  const Model model(fit.model.x_grid(), fit.model.y_grid(),
                    {std::min(fit.model.basis()[0], most), std::min(fit.model.basis()[1], most)},
                    fit.model.kernels());
  const auto [across, down] = model.basis();
  const std::size_t product = down + 1;
  Restraint independent;
  for (std::size_t a = 1; a < across; ++a) {
    for (std::size_t b = 1; b < down; ++b) independent.held_at_zero.push_back(a * down + b);
  }
  Restraint gaussian = independent;
  std::erase(gaussian.held_at_zero, product);

  Fit start;
  start.theta = model.normal(0);
  const Fit null = refit(model, likelihood, fit.aic_penalties, start, kTolerance, independent);
  if (!null.converged) return kUndefined;
  start.theta =
      model.normal(correlation_for(Association(fit.model, CENSTAU_MEASURE_TAU)(fit.fit.c).value));
  // One that stops short only makes the test cautious.
  const Fit other = (sandwich ? maximise : refit)(model, likelihood, fit.aic_penalties, start,
                                                  kTolerance, gaussian);
  if (!other.curvature) return kUndefined;
  Coefficients gradient(model.size(), 0.0);
  gradient[product] = 1;
  // Bartlett's factor for a normal correlation.
  const double small_sample = 1 - 2.5 / likelihood.total_weight();
  const double deviance =
      2 * small_sample * (other.penalised_log_likelihood - null.penalised_log_likelihood);
  return std::sqrt(
      std::max(0.0, deviance) /
      delta_variance(model, likelihood, other, gradient, rows, sandwich).design_effect());
}

}  // namespace censtau::core
