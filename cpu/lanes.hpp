#pragma once

#include "core/backend/backend.hpp"
#include "core/support/workers.hpp"

namespace censtau::cpu {

struct LaneJob {
  const core::Program& program;
  const core::Replicates& replicates;
  std::span<double> outputs;
  const core::Tick& tick;
  core::Workers& workers;
  censtau_simd simd;
  /// If this is not null, it receives the columns of a lone replicate.
  core::Buffer<double>* workspace = nullptr;
};

/// Runs a program with one replicate in each SIMD lane, and one vector of replicates on each
/// thread.
void run_in_lanes(const LaneJob& job);

}  // namespace censtau::cpu
