#include "core/smooth/variance.hpp"

#include <numeric>

namespace censtau::core {

// With I the information and P the penalty, the coefficients' variance is taken as (I + P)^-1: the
// sandwich plus an allowance for the penalty's bias, without which intervals are too short. Weights
// and clusters replace the sandwich's filling by the spread of the units' own scores.
DeltaVariance delta_variance(const Model& model, const Likelihood& likelihood, const Fit& fit,
                             const Coefficients& gradient, const Rows& rows, bool sandwich) {
  const Coefficients direction = fit.curvature->solve(gradient);
  const double by_model =
      std::inner_product(gradient.begin(), gradient.end(), direction.begin(), 0.0);
  if (!sandwich) return {by_model, by_model};
  if (rows.unit_count < 2) return {by_model, kUndefined};
  const std::vector<double> level = likelihood.apply(model.kernels(), fit.c);
  const std::vector<double> rise =
      likelihood.apply(model.kernels(), model.push_forward(fit.c, direction));
  std::vector<double> influence(rows.unit_count, 0.0);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t m = rows.starts[row]; m < rows.starts[row + 1]; ++m) {
      influence[rows.units[m]] +=
          (rows.weights.empty() ? 1 : rows.weights[m]) * rise[row] / level[row];
    }
  }
  const auto units = static_cast<double>(influence.size());
  double variance = units / (units - 1) *
                    std::inner_product(influence.begin(), influence.end(), influence.begin(), 0.0);
  const std::vector<double> precision = model.precision(fit.penalties);
  for (std::size_t i = 0; i < precision.size(); ++i) {
    variance += precision[i] * direction[i] * direction[i];
  }
  return {by_model, variance};
}

}  // namespace censtau::core
