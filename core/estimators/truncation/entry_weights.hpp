// Conditional tau under delayed entry (truncated.hpp), with inverse-probability weights that undo
// the censoring (Austin and Betensky 2014). It is the weighted mean of the comparable pairs'
// scores. With G the censoring time's survival, entries t, exits x, and m the earlier event, it
// weighs:
//   ipcw          every comparable pair, by G(ti) G(tj) / G(m-)^2
//   ipcw-events   those with two events, by G(ti) G(tj) / (G(xi-) G(xj-))
// We take G = exp(-H), with H the Nelson-Aalen cumulative hazard, and the default standard error
// takes G as known. The plain reference is entry_weighted_tau in tests/reference/pairwise.py.
#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

std::string needs_entry_and_follow_up(const Times& x, const Times& y);

void estimate_by_entry_weights(const Batch& batch, const Context& context);

std::vector<double> replicate_by_entry_weights(const Sample& sample, TimePair pair,
                                               const Replicates& replicates,
                                               const Context& context);

inline constexpr auto kEntryWeightDetails = std::to_array<Field>({
    {"usable_pairs", "The number of pairs that are comparable, with tied events included"},
});

inline constexpr Method kTruncatedIpcw{
    .design = CENSTAU_DESIGN_TRUNCATED,
    .id = CENSTAU_METHOD_IPCW,
    .name = "ipcw",
    .summary = "comparable pairs with weights for censoring, for a right-censored y",
    .source = "Austin and Betensky (2014)",
    .means = {"from the pairs that delayed entry makes comparable, weighted for censoring []",
              {works::kAustin}},
    .estimand = "Kendall's tau among pairs that have both entered by the earlier event",
    .default_se = CENSTAU_SE_INFLUENCE,
    .why_refused = needs_entry_and_follow_up,
    .estimate = estimate_by_entry_weights,
    .replicate = replicate_by_entry_weights,
    .uses_backend = false,
    .influence_above = 0,
    .details = kEntryWeightDetails};

inline constexpr Method kTruncatedIpcwEvents = [] {
  Method method = kTruncatedIpcw;
  method.id = CENSTAU_METHOD_IPCW_EVENTS;
  method.name = "ipcw-events";
  method.summary = "inverse-probability weights, from the subjects with events alone";
  return method;
}();

}  // namespace censtau::core
