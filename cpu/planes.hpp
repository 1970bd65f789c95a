#pragma once

#include <censtau/censtau.h>

#include "core/backend/planes.hpp"
#include "core/support/workers.hpp"

namespace censtau::cpu {

void multiply_planes(const core::PlaneTile& tile, core::PlaneCounts& counts, core::Workers& workers,
                     censtau_simd simd);

}  // namespace censtau::cpu
