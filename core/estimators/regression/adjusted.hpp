// Kendall's tau adjusted for covariates z: a method's estimate for the residuals
//   e_x = log X - z'b_x   and   e_y = log Y - z'b_y,
// where each b is from that time's Gehan regression (aft.hpp). A covariate whose effect is curved
// enters as a spline (misfit.hpp), and the delta method adds the coefficients' error to the
// variance. tests/cli/test_regression.py checks the estimate and its coverage by simulation.
#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

inline constexpr std::array kAdjustNames{"none", "log", "identity"};

/// The scale of the regressions follows from the covariates and `identity`. Only C and C++ name
/// this option, since their data may hold covariates that are there for another analysis.
inline constexpr Option<censtau_adjust> kAdjustScale(
    {.name = "adjust", .group = "", .help = "", .names = one_of<kAdjustNames>});

/// The words that end an adjusted estimand, such as ", between residuals given age, sex".
std::string describe_adjustment(std::span<const Covariate> covariates, bool whole_window);

/// The method's estimates for the residuals of each time's Gehan regression on the covariates.
void estimate_adjusted(const Method& method, const Batch& batch, const Context& context);

}  // namespace censtau::core
