#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

inline constexpr std::array kAdjustNames{"none", "log", "identity"};

/// No caller names it: it follows from the covariates and `identity`.
inline constexpr Option<censtau_adjust> kAdjustScale(
    {.name = "adjust_scale", .group = "", .help = "", .names = one_of<kAdjustNames>});

/// The method's estimates for the residuals of each time's Gehan regression on the covariates.
void estimate_adjusted(const Method& method, const Batch& batch, const Context& context);

}  // namespace censtau::core
