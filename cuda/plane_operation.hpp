#pragma once

#include "core/backend/planes.hpp"
#include "cuda/call.hpp"

namespace censtau::cuda {

void multiply_planes(const Call& call, const core::PlaneTile& tile, core::PlaneCounts& counts);

}  // namespace censtau::cuda
