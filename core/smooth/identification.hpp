// When a smooth fit's answer rests on the model's shape and not on the data.
#pragma once

#include "core/smooth/smooth_estimate.hpp"

namespace censtau::core {

/// Each notes what it measured, and warns `weakly_identified` at most once.
void judge_pair(Estimate& estimate, const SmoothEstimate& fit, const Times& x, const Times& y);
void judge_gaps(Estimate& estimate, const SmoothEstimate& fit, const Times& first,
                const Times& second);

/// Whether to fit the association with lighter penalties than AIC's. That removes most of the
/// smoothing's bias at little cost in variance, unless much of the density has no data to hold it.
bool can_undersmooth(const Times& x, const Times& y);

}  // namespace censtau::core
