// Bogaerts and Lesaffre's estimator, for two times on their own clocks or a first time and a gap.
#pragma once

#include "core/smooth/smooth_estimate.hpp"

namespace censtau::core {

/// For the options' design.
SmoothEstimate fit_density(const Sample& sample, TimePair pair, Smoothing smoothing,
                           const Context& context);

void estimate_smooth(const Batch& batch, const Context& context);

std::vector<double> replicate_smooth(const Sample& sample, TimePair pair,
                                     const Replicates& replicates, const Context& context);

}  // namespace censtau::core
