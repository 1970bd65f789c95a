#pragma once

#include "core/smooth/smooth_estimate.hpp"

namespace censtau::core {

/// The smooth joint density of the first time and the gap. A subject's likelihood integrates the
/// first time u over its interval, with the gap in (left - u, right - u] of the second time.
SmoothEstimate fit_gap_density(const Sample& sample, TimePair pair, Smoothing smoothing,
                               Evaluations evaluations, const Context& context);

}  // namespace censtau::core
