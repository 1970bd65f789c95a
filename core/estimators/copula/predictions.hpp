// What a fitted copula model says of survival, and of tau within windows.
#pragma once

#include "core/estimators/copula/selection.hpp"
#include "core/model/frame.hpp"
#include "core/model/window.hpp"

namespace censtau::core::copula {

/// Adds a row of joint and conditional survival for each point, with intervals on the logit scale.
void add_predictions(Frame& frame, const Selection& fits,
                     std::span<const std::array<double, 2>> points,
                     std::span<const double> covariates, double level);

/// Returns the fit's tau within each window. With covariates it is that of the whole cohort: the
/// joint survival is first averaged over up to 200 evenly spaced subjects.
std::vector<double> fitted_taus(const Selection& fits, std::span<const Window> windows);

}  // namespace censtau::core::copula
