// The test and the interval of a concordance index. Wald's, with the jackknife's variance alone,
// fail where events are few or a score is mostly tied: if no event has the rare value, that
// variance is nearly 0.
//
// The test of C = 1/2 takes the larger of that variance and the one under permutations of the score
// within strata. To first order the latter is, for D,
//
//   sum over strata of [n / (n - 1)] [(1 - sum_k p_k^3) / 3] sum_i A_i^2 / M^2,
//
// where A_i is Gehan's score and p_k the share of the stratum with the k-th value of the score.
// With clusters it is multiplied by the jackknife's design effect at D = 0.
//
// The interval is on the logit scale. It adds to the variance that of one more event, of a typical
// mass, whose pairs are all concordant with the chance C, and else all discordant. That is the
// counterpart of Agresti and Coull's added observations for a proportion, and it vanishes as 1 /
// events^2.
#pragma once

#include "core/data/sample.hpp"
#include "core/estimators/concordance/weighted_pairs.hpp"
#include "core/model/estimate.hpp"

namespace censtau::core::concordance {

/// Adds up the subjects' values within each cluster. Without clusters it returns them as they are.
Buffer<double> by_unit(Buffer<double> values, const Sample& sample);

/// The reciprocal of the share of M that a typical subject is part of, sum m_i^3 / (M
/// sum m_i^2). It is about the number of events if they are rare, and half of it if nobody is
/// censored.
double effective_events(const WeightedPairs& pairs);

/// The variance of C under permutations. `score_of` gives a subject's score, or is empty for a
/// score without ties.
double permutation_variance(const WeightedPairs& pairs,
                            const std::function<double(std::uint32_t)>& score_of);

/// Sets the standard error and the interval, or warns why there is none.
void set_concordance_interval(Estimate& estimate, double se, double events, double degrees);

}  // namespace censtau::core::concordance
