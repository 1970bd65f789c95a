// Tests of independence from Kendall's score S = C - D. Censored times mostly take the test of
// score_test.hpp instead. tests/unit/counts_test.cpp checks the exact test.
#pragma once

#include "core/estimators/pairs/totals.hpp"

namespace censtau::core {

/// Tests exact times without weights or clusters by the permutation distribution of S: exactly for
/// small samples without ties, and otherwise by its normal approximation.
void test_by_permutation(Estimate& estimate, const PairSums& sums, const PairTotals& totals,
                         const Frequencies& frequencies = {});

/// That test's two-sided p-value. The triples are the sums of t (t - 1) (t - 2) over the sizes t of
/// each time's ties.
double permutation_p_value(std::size_t subjects, const PairTotals& totals, double triples_x,
                           double triples_y);

/// Kendall's variance of S with ties. With N pairs, of which Tx and Ty are tied, and M = n (n - 1)
/// (n - 2), it is
///   (N - Tx) (N - Ty) / N + (M - triples_x) (M - triples_y) / (9 M).
double permutation_variance(std::size_t subjects, const PairTotals& totals, double triples_x,
                            double triples_y);

/// Tests S by its jackknife variance, for weights or clusters, under which permutations would give
/// the wrong variance.
void test_by_jackknife(Estimate& estimate, const Sample& sample, const SampleTotals& totals);

/// The same test for any score. `left_out` holds the score without each unit, scaled up to the
/// whole sample, and is overwritten. `ordered` is the weight of the pairs that score 1 or -1.
void test_score(Estimate& estimate, double score, std::span<double> left_out, double ordered,
                const Frequencies& frequencies = {});

/// Warns if the visits that bound a first time and its gap could alone have made the test
/// significant.
void warn_if_visits_explain(Estimate& estimate, const Times& first);

}  // namespace censtau::core
