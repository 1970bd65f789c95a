#include "core/estimators/npmle/delayed_entry.hpp"

#include <cmath>

#include "core/data/key_sort.hpp"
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

/// Returns the changes in order of time, from the subjects who are ever at risk.
std::vector<std::pair<double, RiskChange>> risk_changes(const Sample& sample, const Times& entry,
                                                        const Times& exit,
                                                        std::span<const std::uint32_t> subjects) {
  // Each subject has two ends to its follow-up: an even one for its entry, and then its exit.
  const auto time_of = [&](std::uint32_t end) {
    const std::uint32_t i = subjects[end / 2];
    return end % 2 == 0 ? entry.left()[i] : exit.stated_left(i);
  };
  const SortedItems ends = sort_by_key(
      2 * subjects.size(), [&](std::uint32_t end) { return ordered_key(time_of(end)); });
  std::vector<std::pair<double, RiskChange>> changes;
  changes.reserve(ends.size());
  for (std::size_t p = 0; p < ends.size(); ++p) {
    const std::uint32_t end = ends.item(p);
    if (!ends.repeats(p)) changes.emplace_back(time_of(end), RiskChange());
    RiskChange& change = changes.back().second;
    const std::uint32_t i = subjects[end / 2];
    const bool closed = exit.closed() || exit.moved_ends(i) != 0;
    (end % 2 == 0       ? change.entering
     : exit.is_exact(i) ? change.events
     : closed           ? change.censored_before
                        : change.censored_after) += sample.weight(i);
  }
  return changes;
}

}  // namespace

Frame survival_with_delayed_entry(const Sample& sample, TimePair pair, double start,
                                  Workers& workers, double share) {
  const Times& entry = sample.times[pair.x];
  const Times& exit = sample.times[pair.y];
  if (exit.censoring().interval + exit.censoring().left > 0)
    return interval_censored_with_entry(sample, pair, start, workers, share);
  std::vector<std::uint32_t> ever_at_risk;
  for (std::uint32_t i = 0; i < sample.size; ++i) {
    if (exit.stated_left(i) != entry.left()[i]) ever_at_risk.push_back(i);
  }
  const auto changes = risk_changes(sample, entry, exit, ever_at_risk);
  workers.advance(share / 2);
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
  warn_of_risk_sets(frame, small_risk_set, sample.size - ever_at_risk.size());
  workers.advance(share / 2);
  return frame;
}

}  // namespace censtau::core
