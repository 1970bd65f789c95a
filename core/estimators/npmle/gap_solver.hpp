// Maximises the likelihood of the first time and the gap. It is not concave, so EM from equal
// masses chooses the hill. Where the intervals are wide, EM then needs many thousands of steps to
// reach the top, and a damped Newton's method takes over.
#pragma once

#include "core/estimators/npmle/gap_likelihood.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

/// Climbs until the optimality gap is within `tolerance`, or gives up. It advances the call's
/// progress by `share`.
GapLikelihood::Value maximise(const GapLikelihood& likelihood, double tolerance, Workers& workers,
                              double share);

}  // namespace censtau::core
