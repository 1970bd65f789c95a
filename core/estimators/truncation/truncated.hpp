// Tsai's (1990) conditional tau between an entry time X and a right-censored time Y,
//   tau = E[sign((Xi - Xj) (Yi - Yj)) | max(Xi, Xj) <= min(Yi, Yj), and the earlier Y is an event].
// The estimate is the mean score of those comparable pairs, and its test is of quasi-independence.
// An event comes before a censoring at the same time, and tied events score 0. The standard error
// is the jackknife's by default.
//
// Other censoring and other windows go to window_pairs.hpp, and times in whole units are first
// changed as whole_units.hpp says. The plain reference is truncated() in
// tests/reference/weighted.cpp.
#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

std::string needs_exact_entry(const Times& x, const Times& y);

void estimate_truncated(const Batch& batch, const Context& context);

std::vector<double> replicate_truncated(const Sample& sample, TimePair pair,
                                        const Replicates& replicates, const Context& context);

inline constexpr auto kTruncatedDetails = std::to_array<Field>({
    {"left_in_unit_of_entry",
     "The subjects who leave in the whole unit of time in which they enter"},
    {"tau_upper", "Under double truncation, tau against the windows' upper ends"},
    {"statistic", "The chi-squared statistic of both ends"},
    {"degrees_of_freedom", "Its degrees of freedom"},
});

inline constexpr Method kTruncated{
    .design = CENSTAU_DESIGN_TRUNCATED,
    .id = CENSTAU_METHOD_CONDITIONAL,
    .name = "conditional",
    .summary = "for an exact entry time or window, and any y",
    .source = "Tsai (1990)",
    .means = {"from the pairs that truncation makes comparable [] []",
              {works::kTsai, works::kMartin}},
    .estimand = "Kendall's tau among pairs that are both under observation at the earlier event",
    .default_se = CENSTAU_SE_JACKKNIFE,
    .why_refused = needs_exact_entry,
    .estimate = estimate_truncated,
    .replicate = replicate_truncated,
    .details = kTruncatedDetails};

}  // namespace censtau::core
