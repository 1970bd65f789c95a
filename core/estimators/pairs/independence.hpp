// Tests of independence from the score S = C - D. Censored times have that of score_test.hpp.
#pragma once

#include "core/estimators/pairs/totals.hpp"

namespace censtau::core {

/// For exact times without weights or clusters: the permutation distribution of S, exactly for
/// small samples without ties, and otherwise through its variance.
void test_by_permutation(Estimate& estimate, const PairSums& sums, const PairTotals& totals);

/// Its p-value. The triples are the sums of t (t - 1) (t - 2) over each time's ties.
double permutation_p_value(std::size_t subjects, const PairTotals& totals, double triples_x,
                           double triples_y);

double permutation_variance(std::size_t subjects, const PairTotals& totals, double triples_x,
                            double triples_y);

/// For weights or clusters, under which permutations would give the wrong variance.
void test_by_jackknife(Estimate& estimate, const Sample& sample, const SampleTotals& totals);

/// The same from the scores without each unit, scaled up to the whole sample, which it overwrites.
/// `ordered` is the weight of the pairs that score.
void test_score(Estimate& estimate, double score, std::span<double> left_out, double ordered);

/// Warns if the visits that bound a first time and its gap could alone have made the test
/// significant.
void warn_if_visits_explain(Estimate& estimate, const Times& first);

}  // namespace censtau::core
