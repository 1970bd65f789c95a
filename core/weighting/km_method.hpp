// Castro and Amorim's estimators: pairs weighted by the jumps of the total time's Kaplan-Meier
// curve, with the second event's indicator as it is or replaced by a fitted probability.
#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

void estimate_km(const Batch& batch, const Context& context);

std::vector<double> replicate_km(const Sample& sample, TimePair pair, const Replicates& replicates,
                                 const Context& context);

}  // namespace censtau::core
