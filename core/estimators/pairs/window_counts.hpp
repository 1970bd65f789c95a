// Tau of exact times within a window: C - D of the times clamped to it, over the pairs that are not
// both below it, or both above it, in either time.
#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

void estimate_window_counts(const Batch& batch, const Context& context);

std::vector<double> replicate_window_counts(const Sample& sample, TimePair pair,
                                            const Replicates& replicates, const Context& context);

}  // namespace censtau::core
