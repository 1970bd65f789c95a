#pragma once

#include "core/data/frequencies.hpp"
#include "core/data/times.hpp"

namespace censtau::core {

/// Half the least step between two stated ends, and at most 1/2. Steps that only a twentieth of the
/// ends take are passed over, so that a stray row does not change the unit of all the rest.
double half_step(const Times& time, const Frequencies& frequencies = {});

/// Half the unit of discrete time; 0 if the time is not closed.
inline double half_time_unit(const Times& time, const Frequencies& frequencies = {}) {
  return time.closed() ? half_step(time, frequencies) : 0;
}

}  // namespace censtau::core
