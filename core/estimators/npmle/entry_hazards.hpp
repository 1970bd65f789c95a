// The NPMLE of a time known to lie in (L, R], for subjects who enter at T (Turnbull 1976; Frydman
// 1994). With H = -log S the cumulative hazard, a subject's log-likelihood is
//   log((S(L) - S(R)) / S(T)) = H(T) - H(L) + log(1 - exp(H(L) - H(R))).
// The fit is in the steps of H and not in Turnbull's masses, because that makes it concave.
// tests/python/test_truncation.py checks that it is the maximum.
#pragma once

#include "core/backend/ranges.hpp"
#include "core/data/sample.hpp"
#include "core/model/frame.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

Frame interval_censored_with_entry(const Sample& sample, TimePair pair, double start,
                                   Workers& workers, double share);

/// `small_risk_set` describes where too few are at risk, and is empty if there is no such place.
void warn_of_risk_sets(Frame& curve, const Phrase& small_risk_set, std::size_t never_at_risk);

}  // namespace censtau::core
