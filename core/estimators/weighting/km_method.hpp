// Castro and Amorim's estimators of P(concordant) - P(discordant) for the first time and the gap:
//   tau = sum over i and j of Wi Wj sign(Ui - Uj) sign(Vi - Vj),
// with U the first time, V the gap, and W the jumps of the total time's Kaplan-Meier curve. In the
// presmoothed forms, a fitted probability replaces the second event's indicator in those jumps. The
// sum is not renormalised, so it shrinks towards 0 when the jumps add up to less than 1.
//
// `km`, `km_logistic` and `km_presmoothed` in tests/reference/weighted.cpp are the plain versions.
#pragma once

#include "core/data/follow_up.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

void estimate_km(const Batch& batch, const Context& context);

std::vector<double> replicate_km(const Sample& sample, TimePair pair, const Replicates& replicates,
                                 const Context& context);

inline constexpr auto kKmDetails = std::to_array<Field>({
    {"concordance_probability", "The estimated chance of a concordant pair"},
    {"discordance_probability", "The estimated chance of a discordant pair"},
    {"total_mass", "The sum of the subjects' weights"},
});

constexpr Method kaplan_meier(censtau_method id, const char* name, const char* summary,
                              std::uint64_t replicates = 2000) {
  return {.design = CENSTAU_DESIGN_SERIAL,
          .id = id,
          .name = name,
          .summary = summary,
          .source = "Castro and Amorim",
          .means = {"with each subject weighted by its jump in the total time's Kaplan-Meier "
                    "curve, or in a presmoothed form of it []",
                    {works::kCastro}},
          .estimand =
              "the chance of concordance less that of discordance, of the first time and the gap",
          .default_replicates = replicates,
          .why_refused = needs_right_censored,
          .estimate = estimate_km,
          .replicate = replicate_km,
          // The influence function holds the splits fixed, and so misses their part of the error.
          .influence_above = id == CENSTAU_METHOD_KM_TREE || id == CENSTAU_METHOD_KM_FOREST
                                 ? SIZE_MAX
                                 : thresholds::kMostToResample,
          .details = kKmDetails};
}

inline constexpr Method kKm = kaplan_meier(CENSTAU_METHOD_KM, "km", "Kaplan-Meier weights");
inline constexpr Method kKmLogistic =
    kaplan_meier(CENSTAU_METHOD_KM_LOGISTIC, "km-logistic",
                 "Kaplan-Meier weights, presmoothed by logistic regression");
inline constexpr Method kKmTree =
    kaplan_meier(CENSTAU_METHOD_KM_TREE, "km-tree", "Kaplan-Meier weights, presmoothed by a tree");
inline constexpr Method kKmForest = kaplan_meier(
    CENSTAU_METHOD_KM_FOREST, "km-forest", "Kaplan-Meier weights, presmoothed by a forest", 200);

}  // namespace censtau::core
