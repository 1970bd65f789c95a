// Kendall's tau between progression-free survival X and overall survival Y,
//
//   tau = E sign((X1 - X2) (Y1 - Y2)) = 4 P(X1 < X2, Y1 < Y2) - 1,
//
// for two independent subjects. X equals Y for all who die without progressing, so the two have no
// joint density, and progression may be seen only at scans. Following Weber and Titman (2019), an
// illness-death model is fitted and tau is that of the fitted distribution.
//
// This implementation specifies the model by Burr distributions (laws.hpp), adds weak priors to the
// likelihood (histories.hpp, model_fit.hpp), and sums tau over a grid (joint_law.hpp).
//
// tests/reference/illness_death.hpp defines the likelihood independently, and
// tests/cli/test_illness_death.py checks tau in simulated trials.
#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

inline constexpr std::array kDeathNames{"as-written", "direct", "may-hide"};

inline constexpr Option<std::int32_t> kDeaths(
    {.name = "deaths",
     .group = "Estimate",
     .help =
         "For multistate, a death with no progression seen: direct takes it that there was none, "
         "and may-hide allows one since the last scan; as written, an x that equals y is direct, "
         "and an earlier or censored one may hide",
     .default_value = 0,
     .names = one_of<kDeathNames>});

std::string needs_known_deaths(const Times& x, const Times& y);

void estimate_multistate(const Batch& batch, const Context& context);

std::vector<double> replicate_multistate(const Sample& sample, TimePair pair,
                                         const Replicates& replicates, const Context& context);

inline constexpr auto kMultistateDetails = std::to_array<Field>({
    {"deaths", "How a death without a seen progression was read", Field::kText},
    {"progressions", "The progressions that were seen"},
    {"deaths_after_progression", "The deaths after one of them"},
    {"deaths_without_seen_progression", "The other deaths"},
    {"share_dying_first", "The fitted share who die without progressing"},
    {"overall_survival_misfit",
     "The largest significant gap between the model's overall survival and the Kaplan-Meier curve"},
});

inline constexpr Method kMultistate{
    .design = CENSTAU_DESIGN_ILLNESS_DEATH,
    .id = CENSTAU_METHOD_MULTISTATE,
    .name = "multistate",
    .summary = "an illness-death model, for progression that is exact or seen at scans",
    .source = "Weber and Titman (2019)",
    .means = {"from an illness-death model fitted by maximum likelihood []", {works::kWeber}},
    .estimand =
        "Kendall's tau between progression-free and overall survival, by an illness-death model",
    .default_se = CENSTAU_SE_DELTA,
    .default_replicates = 500,
    .why_refused = needs_known_deaths,
    .estimate = estimate_multistate,
    .replicate = replicate_multistate,
    .options = [](const Options*) { return OptionList{&kDeaths}; },
    .uses_backend = false,
    .takes_window = true,
    .details = kMultistateDetails};

}  // namespace censtau::core
