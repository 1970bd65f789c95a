// Directions in which Gehan's loss never rises: those that move no subject with a bounded time, and
// move the others only further into their open ends.
#pragma once

#include "core/estimators/regression/design.hpp"

namespace censtau::core {

/// Whether the covariates vary in every direction among the subjects with bounded times.
bool surely_bounded(const Design& design);

/// One such direction, which moves as many subjects as any; empty if none is found.
Vector receding_direction(const Design& design);

}  // namespace censtau::core
