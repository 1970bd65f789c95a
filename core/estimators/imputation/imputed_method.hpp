// Kendall's tau by multiple imputation. Each of M data sets draws every subject's times from a
// fitted distribution, given what was observed. The estimate is the mean of their taus, and its
// variance is by Rubin's rules (rubin.hpp).
//
// In the parallel design (Betensky and Finkelstein 1999), a subject is given a rectangle of the
// bivariate NPMLE, and each data set's tau is (C - D) / N, for C concordant and D discordant pairs
// among N. Rectangles that overlap score 0.
//
// In the serial design (Kang and Kim 2021, section 2.2), the first time and the gap are drawn from
// npmle/gap_npmle.hpp, and each tau has inverse-probability-of-censoring weights. Unlike in the
// paper, a censored gap starts from the drawn first time and the censoring curve is fitted to the
// drawn totals, so that the weights match the pairs that are usable.
//
// Drawing from the smooth fit is in neither paper. tests/unit/imputed_test.cpp and
// tests/cli/test_npmle.py check these estimators.
#pragma once

#include "core/estimators/smooth/options.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

void estimate_imputed(const Batch& batch, const Context& context);

inline constexpr std::array kImputeFromNames{"npmle", "smooth"};

inline constexpr Option<std::uint64_t> kImputations({.name = "imputations",
                                                     .group = "Estimate",
                                                     .help = "For imputed: how many data sets",
                                                     .default_value = 100,
                                                     .least = 2,
                                                     .most = 100'000});
inline constexpr Option<censtau_impute_from> kImputeFrom(
    {.name = "impute_from",
     .group = "Estimate",
     .help = "For imputed: the fit to draw from",
     .default_value = CENSTAU_IMPUTE_FROM_NPMLE,
     .names = one_of<kImputeFromNames>});

inline OptionList imputing_options(const Options* options) {
  const bool smooth = options == nullptr || (*options)[kImputeFrom] == CENSTAU_IMPUTE_FROM_SMOOTH;
  return OptionList{&kImputations, &kImputeFrom} + (smooth ? smoothing_options() : OptionList());
}

inline constexpr auto kImputationDetails = std::to_array<Field>({
    {"imputed_from", "The fit that the imputations were drawn from", Field::kText},
    {"imputations", "The number of imputations that gave an estimate"},
    {"within_variance", "Rubin's variance within imputations"},
    {"between_variance", "Rubin's variance between imputations"},
    {"monte_carlo_error", "The error that comes from having only so many imputations"},
    {"unweighted_estimate", "The estimate without weights for censoring"},
    {"unweighted_se", "Its standard error"},
    {"unordered_share", "The share of pairs that imputation leaves unordered"},
    {"maximal_intersections", "The NPMLE's candidate rectangles"},
    {"support_size", "Those of them that have mass"},
    {"log_likelihood", "The NPMLE's log-likelihood"},
    {"optimality_gap",
     "The most by which that can be below its maximum; for gaps, how far it is from stationary"},
});

inline constexpr Method kImputed{
    .design = CENSTAU_DESIGN_PARALLEL,
    .id = CENSTAU_METHOD_IMPUTED,
    .name = "imputed",
    .summary = "multiple imputation from the NPMLE, for any censoring",
    .source = "Betensky and Finkelstein (1999)",
    .means = {"by multiple imputation from the nonparametric estimate of the joint distribution []",
              {works::kBetensky}},
    .estimand = "Kendall's tau over imputations from the joint distribution",
    .default_replicates = 200,
    .estimate = estimate_imputed,
    .options = imputing_options,
    .details = kImputationDetails};

inline constexpr Method kGapImputed{
    .design = CENSTAU_DESIGN_SERIAL,
    .id = CENSTAU_METHOD_IMPUTED,
    .name = "imputed",
    .summary = "multiple imputation, which takes the two as independent",
    .source = "Kang and Kim (2021)",
    .means = {"by multiple imputation of the first time and the gap, with weights for censoring []",
              {works::kKang}},
    .estimand = "Kendall's tau between the first time and the gap, over imputations",
    .default_replicates = 200,
    .estimate = estimate_imputed,
    .options = imputing_options,
    .details = kImputationDetails};

}  // namespace censtau::core
