#pragma once

#include "cuda/call.hpp"

namespace censtau::cuda {

/// Implements Backend::run. It calls `tick` as each batch of replicates ends, in order.
void run_program(const Call& call, const core::Program& program, const core::Replicates& replicates,
                 std::span<double> outputs, const core::Tick& tick);

}  // namespace censtau::cuda
