#include "core/estimators/truncation/entry_weights.hpp"

#include <numeric>

#include "core/data/follow_up.hpp"
#include "core/data/key_sort.hpp"
#include "core/estimators/pairs/pair_report.hpp"
#include "core/estimators/truncation/reweighting.hpp"
#include "core/estimators/truncation/truncated.hpp"
#include "core/estimators/truncation/whole_units.hpp"
#include "core/support/pace.hpp"
#include "core/support/prefix_sums.hpp"

namespace censtau::core {
namespace {

/// The ranks of the entries and exits, on one scale. An entry or event has an even rank, and a
/// censored exit has the odd rank after its time, so it follows the events tied with it.
struct RankedFollowUp {
  explicit RankedFollowUp(const Sample& sample) {
    const Times leaving = as_right_censored(sample.times[1]);
    const Buffer<shared::Rank> ranks = rank_follow_up(std::array{sample.times.data(), &leaving});
    for (std::size_t i = 0; i < sample.size; ++i) {
      entry.push_back(ranks[i].low);
      exit.push_back(
          std::max(ranks[sample.size + i].low, entry[i] + ranks[sample.size + i].low % 2));
      scale = std::max<std::size_t>(scale, exit[i] + 2);
    }
  }

  /// The same follow-up with events and censorings exchanged.
  [[nodiscard]] RankedFollowUp with_censorings_as_events() const {
    RankedFollowUp other = *this;
    for (std::uint32_t& rank : other.exit) rank ^= 1;
    return other;
  }

  std::vector<std::uint32_t> entry;
  std::vector<std::uint32_t> exit;
  std::size_t scale = 0;
};

/// A pair's weight is the `earlier` factor of the member with the earlier event, times the other's
/// `later` factor. That it factorises is what allows a sweep.
struct PairFactors {
  std::vector<double> earlier;
  std::vector<double> later;
};

/// The Nelson-Aalen cumulative hazard of censoring, up to and including each rank. A subject is at
/// risk after its entry, and not at it. Unlike the Kaplan-Meier curve, exp(-H) stays positive when
/// a risk set empties.
std::vector<double> censoring_hazard(const RankedFollowUp& follow_up,
                                     std::span<const double> weights) {
  std::vector<double> risk_set_change(follow_up.scale + 2);
  std::vector<double> hazard(risk_set_change.size());
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (follow_up.exit[i] <= follow_up.entry[i] + 1) continue;
    risk_set_change[follow_up.entry[i] + 2] += weights[i];
    risk_set_change[follow_up.exit[i] + 1] -= weights[i];
    hazard[follow_up.exit[i]] += is_event(follow_up.exit[i]) ? 0 : weights[i];
  }
  double at_risk = 0;
  double sum = 0;
  for (std::size_t rank = 0; rank < hazard.size(); ++rank) {
    at_risk += risk_set_change[rank];
    hazard[rank] = sum += hazard[rank] > 0 ? hazard[rank] / at_risk : 0;
  }
  return hazard;
}

/// For ipcw the earlier factor is w G(t) / G(x-)^2 and the later one w G(t). For ipcw-events both
/// are w G(t) / G(x-). A censored subject has no earlier factor, and for ipcw-events no later one.
PairFactors censoring_factors(const RankedFollowUp& follow_up, std::span<const double> weights,
                              bool events_only) {
  const std::vector<double> hazard = censoring_hazard(follow_up, weights);
  PairFactors factors;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const double hazard_at_entry = hazard[std::min(follow_up.entry[i] + 1, follow_up.exit[i])];
    const double hazard_at_exit = hazard[follow_up.exit[i]];
    const double event_weight =
        is_event(follow_up.exit[i]) ? weights[i] * std::exp(hazard_at_exit - hazard_at_entry) : 0;
    factors.earlier.push_back(
        events_only || event_weight == 0 ? event_weight : event_weight * std::exp(hazard_at_exit));
    factors.later.push_back(events_only ? event_weight : weights[i] * std::exp(-hazard_at_entry));
  }
  return factors;
}

/// Subjects leave a risk set by subtraction, which rounding would spoil past this ratio of weights.
constexpr double kWidestWeights = 1e10;

/// Weights that are indexed by entry rank, with O(log n) sums on either side of an entry.
class ByEntry {
 public:
  explicit ByEntry(std::size_t scale) : sums_(scale + 1), scale_(scale) {}

  void add(std::uint32_t entry, double mass) { sums_.add(entry, mass); }
  /// Returns the weight that entered later less that which entered earlier, and then the total
  /// weight.
  [[nodiscard]] std::array<double, 2> around(std::uint32_t entry) const {
    const double all = sums_.below(scale_);
    return {all - sums_.below(entry + 1) - sums_.below(entry), all};
  }

 private:
  PrefixSums sums_;
  std::size_t scale_;
};

/// Each subject's sums, over its comparable pairs, of the weighted score and of the weight, in one
/// pass through time. An event i is comparable with each j in its risk set, and scores sign(tj -
/// ti), which `at_risk` sums. A subject j is the later member for the events during its follow-up,
/// which are those in `events` at its exit less those at its entry. Tied events have left the risk
/// set before they are scored, so their pairs add weight but no score.
std::vector<std::array<double, 2>> sweep_risk_sets(const RankedFollowUp& follow_up,
                                                   const PairFactors& factors) {
  const auto n = static_cast<std::uint32_t>(follow_up.entry.size());
  // At one rank, entries come first.
  const SortedItems moments = sort_by_key(2 * std::size_t{n}, [&](std::uint32_t m) {
    return m < n ? 2 * std::uint64_t{follow_up.entry[m]}
                 : 2 * std::uint64_t{follow_up.exit[m - n]} + 1;
  });
  ByEntry at_risk(follow_up.scale);
  ByEntry events(follow_up.scale);
  std::vector<std::array<double, 2>> sums(n);
  const auto meet_events = [&](std::uint32_t j, double sign) {
    const auto [score, weight] = events.around(follow_up.entry[j]);
    sums[j][0] -= sign * factors.later[j] * score;
    sums[j][1] += sign * factors.later[j] * weight;
    at_risk.add(follow_up.entry[j], -sign * factors.later[j]);
  };
  for (std::size_t begin = 0, end = 0; begin < moments.size(); begin = end) {
    const bool entering = moments.item(begin) < n;
    double tied = 0;
    do {
      meet_events(moments.item(end) % n, entering ? -1 : 1);
      tied += factors.later[moments.item(end) % n];
    } while (++end < moments.size() && moments.repeats(end));
    for (std::size_t m = begin; m < end && !entering; ++m) {
      const std::uint32_t i = moments.item(m) - n;
      if (!is_event(follow_up.exit[i])) continue;
      const auto [score, weight] = at_risk.around(follow_up.entry[i]);
      sums[i][0] += factors.earlier[i] * score;
      sums[i][1] += factors.earlier[i] * (weight + tied - factors.later[i]);
      events.add(follow_up.entry[i], factors.earlier[i]);
    }
  }
  return sums;
}

double mean_score(UnitSums sums, double noise = 0) {
  std::array<double, 2> total{};
  for (const auto& [score, weight] : sums) total = {total[0] + score, total[1] + weight};
  return total[1] > noise ? std::clamp(total[0] / total[1], -1.0, 1.0) : kUndefined;
}

bool takes_events_only(const Context& context) {
  return context.method == CENSTAU_METHOD_IPCW_EVENTS;
}

double reweighted_tau(const Sample& sample, std::span<const double> weights,
                      const Context& context) {
  const RankedFollowUp follow_up(sample);
  return mean_score(
      sweep_risk_sets(follow_up, censoring_factors(follow_up, weights, takes_events_only(context))),
      1e-9);
}

std::vector<std::array<double, 2>> by_units(const Sample& sample, UnitSums by_subject) {
  std::vector<std::array<double, 2>> sums(sample.units());
  for (std::size_t i = 0; i < sample.size; ++i) {
    auto& unit_sums = sums[sample.clusters.empty() ? i : sample.clusters[i]];
    unit_sums = {unit_sums[0] + by_subject[i][0], unit_sums[1] + by_subject[i][1]};
  }
  return sums;
}

void warn_if_censoring_follows_entry(Estimate& estimate, const Sample& sample,
                                     const RankedFollowUp& follow_up,
                                     const std::vector<double>& weights) {
  const auto sums =
      by_units(sample, sweep_risk_sets(follow_up.with_censorings_as_events(), {weights, weights}));
  const double tau = mean_score(sums);
  Estimate tested;
  test_mean_score(tested, sums, 1);
  if (!(std::abs(tau) > thresholds::kNotableCensoringTau &&
        tested.p_value < thresholds::kPlainlyDependentP))
    return;
  estimate.warn("censoring_not_independent",
                {"the censoring time goes with the entry time (tau {:.2f}), as when follow-up has "
                 "a fixed length, and these weights do not allow for that",
                 tau},
                {}, "use {--method=conditional}");
}

void estimate_with_weights(Estimate& estimate, const Sample& sample, const Context& context,
                           Pace& pace) {
  const RankedFollowUp follow_up(sample);
  pace.step();
  const std::vector<double> weights =
      sample.weights.empty() ? std::vector(sample.size, 1.0) : sample.weights;
  std::vector<double> counted(sample.size, 1);
  for (std::size_t i = 0; i < sample.size && takes_events_only(context); ++i)
    counted[i] = is_event(follow_up.exit[i]) ? 1 : 0;
  double pairs = 0;
  for (const auto& [score, weight] : sweep_risk_sets(follow_up, {counted, counted}))
    pairs += weight / 2;
  pace.step();
  estimate.note("usable_pairs", pairs);
  if (pairs == 0) return warn_no_comparable_pairs(estimate);
  if (std::exp(censoring_hazard(follow_up, weights).back()) > kWidestWeights &&
      !takes_events_only(context)) {
    return warn_no_comparable_pairs(
        estimate, "censoring is so heavy that the weights differ ten billion times");
  }
  const auto sums = by_units(
      sample, sweep_risk_sets(follow_up,
                              censoring_factors(follow_up, weights, takes_events_only(context))));
  pace.step();
  estimate.value = mean_score(sums);
  double all = 0;
  double largest = 0;
  for (const auto& [score, weight] : sums) {
    all += weight / 2;
    largest = std::max(largest, weight);
  }
  if (largest >
      all * std::max(thresholds::kMostPairWeightOfAUnit, 20 / static_cast<double>(sums.size()))) {
    estimate.warn(
        "large_weight",
        {"one subject or cluster is in pairs with {:.0f}% of all the weight", 100 * largest / all});
  }
  warn_if_censoring_follows_entry(estimate, sample, follow_up, weights);
  pace.step();
  test_mean_score(estimate, sums, all * all / pairs);
  add_errors_of_mean_score(estimate, sample, sums, context, reweighted_tau);
}

}  // namespace

std::string needs_entry_and_follow_up(const Times& x, const Times& y) {
  const std::string of_entry = needs_exact_entry(x, y);
  return of_entry.empty() ? needs_right_censored(y, y) : of_entry;
}

void estimate_by_entry_weights(const Batch& batch, const Context& context) {
  context.workers.for_each(batch.pairs.size(), [&](std::size_t p) {
    const TimePair pair = batch.pairs[p];
    Estimate& estimate = *batch.estimates[p];
    // The steps are the sorting, the ranking and three sweeps, unless there are replicates.
    const bool resamples =
        estimate.se_method == CENSTAU_SE_BOOTSTRAP || estimate.se_method == CENSTAU_SE_JACKKNIFE;
    Pace pace(context.workers, resamples ? 0 : context.share, 5);
    const std::optional<Sample> life_table = in_whole_units(batch.sample, pair);
    const Sample sample = life_table ? *life_table : pair_in_value_order(batch.sample, pair);
    pace.step();
    estimate_with_weights(estimate, sample, context, pace);
    if (life_table) note_whole_units(estimate, batch.sample, pair);
    pace.finish();
  });
}

std::vector<double> replicate_by_entry_weights(const Sample& sample, TimePair pair,
                                               const Replicates& replicates,
                                               const Context& context) {
  const std::optional<Sample> life_table = in_whole_units(sample, pair);
  return resample_by_weights(life_table ? *life_table : pair_in_value_order(sample, pair),
                             replicates, context, reweighted_tau);
}

}  // namespace censtau::core
