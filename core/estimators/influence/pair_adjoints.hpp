// The reverse passes of the steps that sum over pairs.
#pragma once

#include "core/backend/backend.hpp"
#include "core/estimators/influence/columns.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

/// The derivatives of a sweep's sum with respect to the masses of its plan's members. The sum is
/// bilinear, so each is the mass of the members that the one pairs with, whatever the statistic.
struct SweepSlopes {
  Buffer<double> of_sources;
  Buffer<double> of_targets;
};

/// Sets `slopes.of_targets`, and returns the sweep's sum, with the bits that a backend would give.
double sweep_forwards(const Sweep& step, const Observed& observed, SweepSlopes& slopes);
/// Sets `slopes.of_sources`.
void sweep_backwards(const Sweep& step, const Observed& observed, SweepSlopes& slopes);

/// `adjoint` is that of the sweep's sum.
void add_adjoints(const Sweep& step, const SweepSlopes& slopes, double adjoint,
                  const AdjointColumns& columns);

void add_adjoints(const GapSums& step, const AdjointColumns& columns, Workers& workers,
                  const Progress& progress);

}  // namespace censtau::core
