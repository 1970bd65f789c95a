// When a smooth fit's answer rests on the model's shape and not on the data.
#pragma once

#include "core/estimators/smooth/smooth_fit.hpp"

namespace censtau::core {

/// The components' own spread is part of the ridge's, so they cap the association. This is their
/// share of the variance across the ridge.
double grid_share_of_ridge(const SmoothFit& fit);

/// Notes how well the data holds a converged fit of x and y, says in the estimand if much of it is
/// extrapolated, and warns where the answer cannot be used. An interval that `allows_for_prior`
/// already covers what the fit extrapolates.
void judge_fit(Estimate& estimate, const SmoothFit& fit, const Times& x, const Times& y,
               const Options& options, bool allows_for_prior);

}  // namespace censtau::core
