// Tests of independence from the score S = C - D, whose mean is 0 under independent censoring,
// unless both times are seen at the same visits and those differ between subjects.
#pragma once

#include "core/pairs/totals.hpp"

namespace censtau::core {

/// For exact times without weights or clusters: the permutation distribution of S, exactly for
/// small samples without ties, and otherwise through its variance.
void test_by_permutation(Estimate& estimate, const PairSums& sums, const PairTotals& totals);

/// Its p-value. The triples are the sums of t (t - 1) (t - 2) over each time's ties.
double permutation_p_value(std::size_t subjects, const PairTotals& totals, double triples_x,
                           double triples_y);

double permutation_variance(std::size_t subjects, const PairTotals& totals, double triples_x,
                            double triples_y);

/// For the rest. Shared visits make the two times' censoring dependent, so that permutations would
/// give the wrong variance; the jackknife's holds regardless.
void test_by_jackknife(Estimate& estimate, const Sample& sample, const SampleTotals& totals);

/// The same from the scores without each unit, scaled up to the whole sample, which it overwrites.
/// `ordered` is the weight of the pairs that score.
void test_score(Estimate& estimate, double score, std::span<double> left_out, double ordered);

/// Its p-value, from the score's jackknife variance.
double score_p_value(double score, double variance, double ordered, std::size_t units);

bool is_seen_at_visits(const Times& time);

/// Warns if shared visits alone could have made the test significant. Two subjects' overlapping
/// intervals can be ordered only one way, and that way is then the same in both times.
void warn_if_visits_explain(Estimate& estimate, const Times& x, const Times& y);

}  // namespace censtau::core
