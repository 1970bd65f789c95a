#pragma once

#include "cuda/call.hpp"

namespace censtau::cuda {

void factor_matrices(const Call& call, std::span<const core::FactorTask> tasks);

}  // namespace censtau::cuda
