// Times computed from others. Two that differ only by the rounding of that arithmetic are tied:
// (7.1 + 8.3) / 2 and (7.2 + 8.2) / 2 are the same midpoint, though not the same double.
#pragma once

#include "core/data/sample.hpp"

namespace censtau::core {

/// Bounded and left-censored times at their midpoints, the latter from 0.
Times midpoints(const Sample& sample, const Times& time);

}  // namespace censtau::core
