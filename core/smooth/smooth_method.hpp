// Bogaerts and Lesaffre's estimator for two times on their own clocks.
#pragma once

#include "core/analysis/method.hpp"

namespace censtau::core {

void estimate_smooth(const Batch& batch, const Context& context);

std::vector<double> replicate_smooth(const Sample& sample, TimePair pair,
                                     const Replicates& replicates, const Context& context);

}  // namespace censtau::core
