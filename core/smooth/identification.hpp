// When a smooth fit's answer rests on the model's shape and not on the data.
#pragma once

#include "core/smooth/smooth_estimate.hpp"

namespace censtau::core {

/// Notes how well the data holds a converged fit of x and y, and warns where it does not. Returns
/// what to add to the estimand if much of the fit is extrapolated.
std::string judge_fit(Estimate& estimate, const SmoothEstimate& fit, const Times& x, const Times& y,
                      const Options& options);

/// Whether to fit the association with lighter penalties than AIC's. That removes most of the
/// smoothing's bias at little cost in variance, unless much of the density has no data to hold it.
bool can_undersmooth(const Times& x, const Times& y);

}  // namespace censtau::core
