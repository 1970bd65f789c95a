// Inverse-probability weights (Lakhal-Chaieb et al. 2009):
//   tau = sum(s / p) / sum(1 / p),
// over the pairs that are ordered or tied in both times, where s is a pair's score of 1, -1 or 0
// and p its chance of being seen so. Here p separates into one factor for each member, so that
// sweeps give the sums: the parallel and the semi-competing designs.
#pragma once

#include "core/data/follow_up.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

void estimate_pair_ipcw(const Batch& batch, const Context& context);

std::vector<double> replicate_pair_ipcw(const Sample& sample, TimePair pair,
                                        const Replicates& replicates, const Context& context);

inline constexpr Option<censtau_censoring> kCensoring(
    {.name = "censoring",
     .group = "Estimate",
     .help = "For parallel ipcw: how the two censoring times relate; auto is common where the data "
             "allows it, and otherwise general",
     .default_value = CENSTAU_CENSORING_AUTO,
     .names = one_of<kCensoringNames>});

inline constexpr Method kIpcw{
    .design = CENSTAU_DESIGN_PARALLEL,
    .id = CENSTAU_METHOD_IPCW,
    .name = "ipcw",
    .summary = "inverse-probability weights, for times censored on one side",
    .source = "Lakhal-Chaieb et al. (2009)",
    .means = {"from the pairs that follow-up can order, each weighted by the inverse of its "
              "estimated chance of being so []",
              {works::kLakhal}},
    .estimand = "Kendall's tau",
    .why_refused = needs_one_sided,
    .estimate = estimate_pair_ipcw,
    .replicate = replicate_pair_ipcw,
    .options = [](const Options*) { return OptionList{&kCensoring}; },
    .takes_window = true,
    .influence_above = thresholds::kMostToResample};

inline constexpr Method kIllnessDeathIpcw{
    .design = CENSTAU_DESIGN_ILLNESS_DEATH,
    .id = CENSTAU_METHOD_IPCW,
    .name = "ipcw",
    .summary = "inverse-probability weights, with no model, for right-censored times",
    .source = "Lakhal-Chaieb et al. (2009)",
    .means = {"from the pairs that follow-up can order, each weighted by the inverse of its "
              "estimated chance of being so []",
              {works::kLakhal}},
    .estimand = "Kendall's tau between progression-free and overall survival",
    .why_refused = needs_right_censored,
    .estimate = estimate_pair_ipcw,
    .replicate = replicate_pair_ipcw,
    .takes_window = true,
    .influence_above = thresholds::kMostToResample};

}  // namespace censtau::core
