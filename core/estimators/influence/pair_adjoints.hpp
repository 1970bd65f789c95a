// The reverse passes of the steps that sum over pairs.
#pragma once

#include "core/estimators/influence/columns.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

/// A sweep, and the adjoint of its sum.
struct SweepAdjoint {
  const Sweep* step;
  double adjoint;
};
/// None of the sweeps may read another's result.
void add_adjoints(std::span<const SweepAdjoint> sweeps, const AdjointColumns& columns,
                  Workers& workers);

void add_adjoints(const GapSums& step, const AdjointColumns& columns, Workers& workers);

}  // namespace censtau::core
