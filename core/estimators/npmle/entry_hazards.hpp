// The NPMLE of a time known within (L, R] for subjects who enter at T (Turnbull 1976; Frydman
// 1994). In the steps of the cumulative hazard H its log-likelihood is concave: the sum over
// subjects of
//   H(T) - H(L) + log(1 - exp(H(L) - H(R))).
#pragma once

#include "core/backend/ranges.hpp"
#include "core/data/sample.hpp"
#include "core/model/frame.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

Frame hazards_between_visits(const Sample& sample, TimePair pair, double start, Workers& workers);

/// `fragile` says where too few are at risk, and may be empty.
void warn_of_risk_sets(Frame& curve, const Phrase& fragile, std::size_t never_at_risk);

}  // namespace censtau::core
