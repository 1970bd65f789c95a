#pragma once

#include "core/data/times.hpp"

namespace censtau::core {

/// Half the least step between two stated ends, and at most 1/2. Steps that only a twentieth of the
/// ends take are passed over, so that a stray row does not change the unit of all the rest.
double half_step(const Times& time);

/// Half the unit of discrete time; 0 if the time is not closed.
inline double half_time_unit(const Times& time) { return time.closed() ? half_step(time) : 0; }

}  // namespace censtau::core
