// The bootstrap of a concordance index, as a replicate program. Unlike the influence function, it
// estimates Uno's weights again in each replicate.
#pragma once

#include "core/estimators/concordance/weighted_pairs.hpp"
#include "core/model/method.hpp"

namespace censtau::core::concordance {

/// Returns C in each replicate, for one score whose value for subject i is score_of(i). Every score
/// of a sample gets the same replicates.
std::vector<double> resampled_concordance(const WeightedPairs& pairs, const Sample& sample,
                                          const std::function<double(std::uint32_t)>& score_of,
                                          const Replicates& replicates, const Context& context);

}  // namespace censtau::core::concordance
