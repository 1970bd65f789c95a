// The steps that sum over pairs, backwards.
#pragma once

#include "core/estimators/influence/columns.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

/// Sweeps that do not read one another, each with the slope by its sum.
struct SlopedSweep {
  const Sweep* step;
  double slope;
};
void pass_back(std::span<const SlopedSweep> sweeps, const SlopedColumns& columns, Workers& workers);

void pass_back(const GapSums& step, const SlopedColumns& columns, Workers& workers);

}  // namespace censtau::core
