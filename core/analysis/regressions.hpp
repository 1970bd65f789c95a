// Rank regression in the accelerated failure time model, log T = x'b + error. With (l, r] the
// interval of a subject's residual, Gehan's estimate minimises
//
//   L(b) = n^-2 sum_i sum_j max(0, l_j(b) - r_i(b))
//
// (Jin, Lin, Wei and Ying 2003, here extended to intervals). The log-rank estimate is that of
// Tsiatis (1990). The elastic net adds lambda (a |b|_1 + (1 - a) |b|^2 / 2) to L, on standardised
// covariates (Cai, Huang and Tian 2009, for the lasso). The fits are in core/estimators/regression
// and core/estimators/lasso. tests/reference/gehan.hpp and tests/reference/pairwise.py have the
// plain forms, and tests/unit/gehan_test.cpp and tests/python/test_rank_regression.py check them.
#pragma once

#include "core/estimators/lasso/path.hpp"
#include "core/estimators/regression/aft.hpp"

namespace censtau::core {

namespace view {
extern const Presentation kAftAnswer;
extern const Presentation kAftPathAnswer;
}  // namespace view

Answer run_aft(const Request& request);
Answer run_aft_path(const Request& request);

inline constexpr std::array kAftInputs{
    kOnlyTime,
    Input{"covariates", "covariates", "Numbers, or text that becomes indicators", true},
    kGroups,
    kWeights,
    kClusters,
    kCounts,
    Input{"entry", "columns", "Refused, since rank regression here does not take delayed entry"}};

inline constexpr Estimator kAft{
    .name = "aft",
    .kind = AnswerKind::kCoefficients,
    .title = "Rank regression",
    .summary = "Rank regression: the accelerated failure time model, without delayed entry",
    .source = "Jin, Lin, Wei and Ying (2003); Tsiatis (1990); Cai, Huang and Tian (2009)",
    .inputs = kAftInputs,
    .options =
        [] {
          return OptionList{&kIdentity,     &kInverseClusterSize,
                            &kRegressionSe, &kRefits,
                            &kLevel,        &kSeed,
                            &kLoss,         &kLasso,
                            &kL1Ratio,      &kFolds} +
                 computing_options();
        },
    .run = run_aft,
    .answer =
        "For each group and any penalty, an estimate for each term. The details hold objective, "
        "optimality_gap and time_ratio; with a penalty also lambda and standardised; and for "
        "logrank, score_statistic.",
    .examples = {"trial.csv --y days:event --covariates age,arm --cluster site",
                 "genes.csv --y days:event --covariates 'g*' --lasso cv"},
    .methods = {{{CENSTAU_METHOD_GEHAN, "gehan"}, {CENSTAU_METHOD_LOGRANK, "logrank"}}},
    .question = Question::kWhatEffect,
    .common = "by,cluster,weights,reference,identity,loss,lasso,se,level,where",
    .presentation = &view::kAftAnswer};

inline constexpr Estimator kAftPath{
    .name = "aft-path",
    .kind = AnswerKind::kPenaltyPath,
    .title = "The lasso path of Gehan regression",
    .summary = "The penalised coefficients of aft at each of many penalties, cross-validated",
    .source = "Cai, Huang and Tian (2009); Suder and Molstad (2022)",
    .inputs = kAftInputs,
    .options =
        [] {
          return OptionList{&kLasso, &kL1Ratio, &kFolds, &kIdentity, &kInverseClusterSize, &kSeed} +
                 computing_options();
        },
    .run = run_aft_path,
    .answer =
        "A row for each group and penalty: lambda, terms, objective, optimality_gap, cv_loss and "
        "chosen; and a column b_NAME of standardised coefficients for each term that is ever not "
        "0.",
    .caption = "terms counts the coefficients that are not 0; CSV and JSON hold them.",
    .shown = "group,lambda,terms,objective,cv_loss,chosen",
    .examples = {"genes.csv --y days:event --covariates 'g*' --l1-ratio 0.5",
                 "genes.csv --y days:event --covariates 'g*' --report path.html"},
    .common = "by,lasso,l1_ratio,folds,identity",
    .presentation = &view::kAftPathAnswer};

}  // namespace censtau::core
