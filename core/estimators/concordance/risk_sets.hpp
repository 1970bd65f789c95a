// Who is at risk at each event, and so which pairs the concordance index compares.
//
// Subject j is at risk at i's event if entry_j < r_i and j's time is surely after r_i, where r_i is
// i's time or the right end of its interval. A censoring at r_i is after it, and an event is not.
//
// The chance of being under observation at t is estimated by G(t) = R(t) / (n S(t-)), where R is
// the mass at risk and S the Kaplan-Meier curve of all causes, within a stratum. Without delayed
// entry that is the Kaplan-Meier curve of censoring just before t, with events leaving first. With
// it, it is the product of the censoring and truncation weights of Geskus (2011).
//
// Under competing risks a case is also compared with each j who had another cause at t_j <= t_i,
// and Uno's weight for that pair is 1 / (G(t_i) G(t_j)) (Wolbers and others 2014).
#pragma once

#include <span>
#include <vector>

#include "core/backend/score_sums.hpp"
#include "core/model/window.hpp"

namespace censtau::core::concordance {

/// The follow-up of some subjects. Every span but the time's may be empty.
struct FollowUp {
  const Times& time;
  std::span<const double> entry;
  /// Whether the subject's follow-up ends with a competing event.
  std::span<const std::uint8_t> competing;
  std::span<const std::int32_t> strata;
  std::span<const double> weights;
  /// Where this is not 0, the subject serves only to estimate G, and no other subject does.
  std::span<const double> training;
  Bounds window;
};

/// The slots are the distinct times of events of any cause, in order within each stratum.
struct RiskSets {
  explicit RiskSets(const FollowUp& follow_up);

  enum Status : std::uint8_t {
    kLeftOut,  // The subject does not reach the window's start.
    kCensored,
    kCase,
    kEventAfterHorizon,
    kCompeting
  };
  struct Subject {
    [[nodiscard]] bool has_event() const { return status > kCensored; }

    /// The slot of its event, if it has one.
    std::uint32_t slot;
    /// It is at risk, and outlasts the events, from the slot `first` to `end` - 1.
    std::uint32_t first;
    std::uint32_t end;
    Status status;
  };

  [[nodiscard]] std::uint32_t slots() const { return stratum_starts.back(); }
  [[nodiscard]] std::uint32_t stratum_of(std::size_t i) const {
    return strata.empty() ? 0 : strata[i];
  }

  /// Writes 1 / G at each slot, from the subjects' masses, whose sums must be exact. It writes 0
  /// where nobody is at risk, or S has reached 0.
  void inverse_observation_chances(std::span<const double> masses, std::span<double> inverse) const;

  Buffer<Subject> subjects;
  /// Each subject's stratum, numbered from 0; empty if there is one.
  std::vector<std::uint32_t> strata;
  /// The first slot of each stratum, and then the number of slots.
  std::vector<std::uint32_t> stratum_starts;
  bool has_competing = false;
};

/// Returns the power of two that turns masses with this total into whole numbers with a total below
/// 2^50. It is 1 if they are such already.
double scale_to_whole(std::span<const double> masses);

/// One set of comparable pairs, before any weight for censoring.
struct PairSet {
  /// Whether the controls are those with an earlier competing event, and not those at risk.
  bool after_competing;

  [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> range(const RiskSets& risk,
                                                              std::size_t i) const {
    const RiskSets::Subject& subject = risk.subjects[i];
    if (!after_competing) return {subject.first, subject.end};
    if (subject.status != RiskSets::kCompeting) return {0, 0};
    return {subject.slot, risk.stratum_starts[risk.stratum_of(i) + 1]};
  }
  /// The powers of 1 / G, at the subject's own slot, in its masses under Uno's weighting.
  [[nodiscard]] int case_power() const { return after_competing ? 1 : 2; }
  [[nodiscard]] int control_power() const { return after_competing ? 1 : 0; }
};

std::vector<PairSet> pair_sets(const RiskSets& risk);

}  // namespace censtau::core::concordance
