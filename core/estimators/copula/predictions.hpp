// What a fitted copula model says of survival, and of tau within windows.
#pragma once

#include "core/estimators/copula/selection.hpp"
#include "core/model/frame.hpp"
#include "core/model/window.hpp"

namespace censtau::core::copula {

/// A row of joint and conditional survival for each point, with intervals on the logit scale.
void add_predictions(Frame& frame, const Selection& fits,
                     std::span<const std::array<double, 2>> points,
                     std::span<const double> covariates, double level);

/// The fit's tau in each window, over some of the subjects' covariates.
std::vector<double> fitted_taus(const Selection& fits, std::span<const Window> windows);

}  // namespace censtau::core::copula
