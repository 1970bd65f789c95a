// Tau between the first time and the gap, by inverse-probability weights. A pair's weight depends
// on one member's first time plus the other's gap, so the sum is truly quadratic.
#pragma once

#include "core/analysis/method.hpp"

namespace censtau::core {

/// Whether the gaps are not all censored; warns if they are.
bool check_second_events(Estimate& estimate, const Times& x, const Times& y);

void estimate_gap_ipcw(const Batch& batch, const Context& context);

std::vector<double> replicate_gap_ipcw(const Sample& sample, TimePair pair,
                                       const Replicates& replicates, const Context& context);

}  // namespace censtau::core
