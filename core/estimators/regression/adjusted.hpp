#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

inline constexpr std::array kAdjustNames{"none", "log", "identity"};

/// It follows from the covariates and `identity`. Only C and C++ name it, since their data may hold
/// covariates that are there for another analysis.
inline constexpr Option<censtau_adjust> kAdjustScale(
    {.name = "adjust", .group = "", .help = "", .names = one_of<kAdjustNames>});

/// What an estimand ends with, such as ", between residuals given age, sex".
std::string describe_adjustment(std::span<const Covariate> covariates, bool whole_window);

/// The method's estimates for the residuals of each time's Gehan regression on the covariates.
void estimate_adjusted(const Method& method, const Batch& batch, const Context& context);

}  // namespace censtau::core
