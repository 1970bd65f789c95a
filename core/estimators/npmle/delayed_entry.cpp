#include "core/estimators/npmle/delayed_entry.hpp"

#include <cmath>
#include <map>

#include "core/estimators/npmle/entry_hazards.hpp"
#include "core/model/thresholds.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

/// The changes to the risk set at one time, in the order in which they apply. Sums of a sample's
/// weights are exact, so an empty risk set is exactly 0.
struct RiskChange {
  double censored_before = 0;  // A closed censoring comes before the events at its time.
  double events = 0;
  double censored_after = 0;
  double entering = 0;
};

}  // namespace

Frame survival_with_delayed_entry(const Sample& sample, TimePair pair, double start,
                                  Workers& workers) {
  const Times& entry = sample.times[pair.x];
  const Times& exit = sample.times[pair.y];
  if (exit.censoring().interval + exit.censoring().left > 0)
    return interval_censored_with_entry(sample, pair, start, workers);
  std::map<double, RiskChange> changes;
  std::size_t never_at_risk = 0;
  for (std::size_t i = 0; i < sample.size; ++i) {
    if (exit.stated_left(i) == entry.left()[i]) {
      ++never_at_risk;
      continue;
    }
    changes[entry.left()[i]].entering += sample.weight(i);
    RiskChange& change = changes[exit.stated_left(i)];
    const bool closed = exit.closed() || exit.moved_ends(i) != 0;
    (exit.is_exact(i) ? change.events
     : closed         ? change.censored_before
                      : change.censored_after) += sample.weight(i);
  }
  if (changes.empty()) throw Failure(CENSTAU_INVALID_DATA, "every subject leaves as it enters");

  Frame frame;
  double at_risk = 0;
  double survival = 1;
  double log_likelihood = 0;
  const double last_time = changes.rbegin()->first;
  double last_entry = 0;
  for (const auto& [time, change] : changes) last_entry = change.entering > 0 ? time : last_entry;
  Phrase small_risk_set;
  for (const auto& [time, change] : changes) {
    at_risk -= change.censored_before;
    if (change.events > 0 && time > start) {
      const double hazard = change.events / at_risk;
      log_likelihood += change.events * std::log(hazard) +
                        (hazard < 1 ? (at_risk - change.events) * std::log1p(-hazard) : 0);
      frame.add({{"x_left", time},
                 {"x_right", time},
                 {"mass", survival * hazard},
                 {"survival", survival * (1 - hazard)},
                 {"at_risk", at_risk}});
      survival *= 1 - hazard;
      if (small_risk_set.empty() && time <= last_entry &&
          (at_risk < thresholds::kFewAtRisk || hazard == 1))
        small_risk_set = Phrase("only {:g} are at risk at the event at {:g}", at_risk, time);
    }
    at_risk += change.entering - change.events - change.censored_after;
    if (small_risk_set.empty() && at_risk == 0 && time < last_time && time >= start)
      small_risk_set = Phrase("nobody is at risk just after {:g}", time);
  }
  if (survival > 0) {
    frame.add({{"x_left", last_time},
               {"x_right", kInfinity},
               {"mass", survival},
               {"survival", 0.0},
               {"at_risk", 0.0}});
  }
  frame.note("log_likelihood", log_likelihood);
  frame.note("optimality_gap", 0.0);
  frame.note("first_entry", changes.begin()->first);
  warn_of_risk_sets(frame, small_risk_set, never_at_risk);
  return frame;
}

}  // namespace censtau::core
