// Directions of recession, along which Gehan's loss never rises, so that a coefficient has no
// bound. Up to a common shift, such a direction moves no subject whose time has two finite ends,
// and moves the others' fitted values only further towards their open ends.
#pragma once

#include "core/estimators/regression/design.hpp"

namespace censtau::core {

/// Whether the covariates vary in every direction among the subjects with two finite ends, which
/// rules out a direction of recession.
bool surely_bounded(const Design& design);

/// One direction of recession, which moves as many subjects as any; empty if none is found.
Vector receding_direction(const Design& design);

}  // namespace censtau::core
