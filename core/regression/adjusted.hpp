#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

/// The method's estimates for the residuals of each time's Gehan regression on the covariates.
void estimate_adjusted(const Method& method, const Batch& batch, const Context& context);

}  // namespace censtau::core
