// Gehan's (1965) k-sample test, as the score test of the regression on the groups' indicators. A
// subject's score is the weight of those before it less that of those after it. With U the groups'
// sums of scores and V their variance, U' V^-1 U is chi-squared on k - 1 degrees of freedom.
//
// We depart from Gehan in two ways. V is the sandwich's meat, so the groups' censoring may differ;
// without weights or clusters, the statistic is the lesser of that and the permutation test's. For
// an interval-censored time the scores are those of efficient_score.hpp.
// tests/cli/test_regression.py compares the test with Kruskal and Wallis's, and checks its level.
#pragma once

#include "core/model/estimator.hpp"

namespace censtau::core {

namespace view {
extern const Presentation kGroupTestAnswer;
}  // namespace view

Frame test_groups(const Cohort& cohort, std::size_t time, const censtau_execution& execution);

inline constexpr std::array kGehanTestInputs{kOnlyTime, Input{"by", "groups", "The groups", true},
                                             kWeights, kClusters, kCounts};

inline constexpr Estimator kGehanTest{
    .name = "gehan-test",
    .kind = AnswerKind::kGroupTest,
    .title = "Gehan's test",
    .summary = "Whether a time has the same distribution in several groups",
    .source = "Gehan (1965)",
    .inputs = kGehanTestInputs,
    .run = [](const Request& asked) -> Answer {
      return test_groups(asked.cohort, asked.times[0], asked.execution);
    },
    .answer =
        "A row for each group: group, n and mean_score. The details hold statistic, "
        "degrees_of_freedom and p_value.",
    .caption = "A score above 0 means later times.",
    .examples = {"teeth.csv --y t14 --by sex", "trial.csv --y days:event --by arm --cluster site"},
    .question = Question::kWhatEffect,
    .common = "cluster,weights,where",
    .presentation = &view::kGroupTestAnswer};

}  // namespace censtau::core
