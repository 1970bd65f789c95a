#pragma once

#include <optional>
#include <vector>

#include "core/estimators/pairs/pair_report.hpp"
#include "core/estimators/smooth/smooth_fit.hpp"

namespace censtau::core {

/// Tau or rho of a converged fit, with its uncertainty and the test of independence.
class SmoothEstimator {
 public:
  SmoothEstimator(const SmoothFit& fit, MixtureBackend& backend) : fit_(fit), backend_(backend) {}

  /// Sets the estimate and its interval, from the measure within the context's window.
  void estimate(Estimate& estimate, const FittedMeasure& fitted, TauBounds bounds,
                const Context& context);
  void test_independence(Estimate& estimate) const;

  /// The measure on each resample; NaN where its fit did not converge.
  std::vector<double> resample(const Association& measure, const Replicates& replicates,
                               const Context& context);

 private:
  /// Returns the lower and upper ends of the profile interval at each multiple of kProfileStep,
  /// taken as the critical value.
  [[nodiscard]] std::vector<double> profile(double value, const Association& measure,
                                            double design_effect, TauBounds bounds,
                                            Workers& workers) const;

  const SmoothFit& fit_;
  MixtureBackend& backend_;
  /// The last resamples and their coefficients, which a second measure need not fit again.
  std::optional<Replicates> cached_replicates_;
  std::vector<Coefficients> cached_modes_;
};

}  // namespace censtau::core
