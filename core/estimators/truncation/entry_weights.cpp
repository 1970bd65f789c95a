#include "core/estimators/truncation/entry_weights.hpp"

#include <numeric>

#include "core/data/follow_up.hpp"
#include "core/data/key_sort.hpp"
#include "core/estimators/pairs/pair_report.hpp"
#include "core/estimators/truncation/reweighting.hpp"
#include "core/estimators/truncation/truncated.hpp"
#include "core/estimators/truncation/whole_units.hpp"
#include "core/support/prefix_sums.hpp"

namespace censtau::core {
namespace {

/// Ranks on one scale. A censored exit has the odd rank after its time.
struct Stays {
  explicit Stays(const Sample& sample) {
    const Times leaving = as_follow_up(sample.times[1]);
    const Buffer<shared::Rank> ranks = rank_follow_up(std::array{sample.times.data(), &leaving});
    for (std::size_t i = 0; i < sample.size; ++i) {
      entry.push_back(ranks[i].low);
      exit.push_back(
          std::max(ranks[sample.size + i].low, entry[i] + ranks[sample.size + i].low % 2));
      scale = std::max<std::size_t>(scale, exit[i] + 2);
    }
  }

  /// With the censorings for the events.
  [[nodiscard]] Stays turned() const {
    Stays other = *this;
    for (std::uint32_t& rank : other.exit) rank ^= 1;
    return other;
  }

  std::vector<std::uint32_t> entry;
  std::vector<std::uint32_t> exit;
  std::size_t scale = 0;
};

/// A pair's weight is the earlier member's `first` times the later one's `second`.
struct PairFactors {
  std::vector<double> first;
  std::vector<double> second;
};

/// Nelson and Aalen's, through each rank. Unlike Kaplan and Meier's it survives an empty risk set.
std::vector<double> censoring_hazard(const Stays& stays, std::span<const double> weights) {
  std::vector<double> joining(stays.scale + 2);
  std::vector<double> hazard(joining.size());
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (stays.exit[i] <= stays.entry[i] + 1) continue;
    joining[stays.entry[i] + 2] += weights[i];
    joining[stays.exit[i] + 1] -= weights[i];
    hazard[stays.exit[i]] += is_event(stays.exit[i]) ? 0 : weights[i];
  }
  double at_risk = 0;
  double sum = 0;
  for (std::size_t rank = 0; rank < hazard.size(); ++rank) {
    at_risk += joining[rank];
    hazard[rank] = sum += hazard[rank] > 0 ? hazard[rank] / at_risk : 0;
  }
  return hazard;
}

PairFactors censoring_factors(const Stays& stays, std::span<const double> weights,
                              bool events_only) {
  const std::vector<double> hazard = censoring_hazard(stays, weights);
  PairFactors factors;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const double at_entry = hazard[std::min(stays.entry[i] + 1, stays.exit[i])];
    const double at_exit = hazard[stays.exit[i]];
    const double seen = is_event(stays.exit[i]) ? weights[i] * std::exp(at_exit - at_entry) : 0;
    factors.first.push_back(events_only || seen == 0 ? seen : seen * std::exp(at_exit));
    factors.second.push_back(events_only ? seen : weights[i] * std::exp(-at_entry));
  }
  return factors;
}

/// Subjects leave a risk set by subtraction, which rounding would spoil past this ratio of weights.
constexpr double kWidestWeights = 1e10;

class ByEntry {
 public:
  explicit ByEntry(std::size_t scale) : sums_(scale + 1), scale_(scale) {}

  void add(std::uint32_t entry, double mass) { sums_.add(entry, mass); }
  /// The mass that entered later less that which entered earlier; and all of it.
  [[nodiscard]] std::array<double, 2> around(std::uint32_t entry) const {
    const double all = sums_.below(scale_);
    return {all - sums_.below(entry + 1) - sums_.below(entry), all};
  }

 private:
  PrefixSums sums_;
  std::size_t scale_;
};

/// Each subject's sums of the weighted score and the weight, by one pass through time.
std::vector<std::array<double, 2>> sweep_risk_sets(const Stays& stays, const PairFactors& factors) {
  const auto n = static_cast<std::uint32_t>(stays.entry.size());
  // At one rank, entries come first.
  const SortedItems moments = sort_by_key(2 * std::size_t{n}, [&](std::uint32_t m) {
    return m < n ? 2 * std::uint64_t{stays.entry[m]} : 2 * std::uint64_t{stays.exit[m - n]} + 1;
  });
  ByEntry at_risk(stays.scale);
  ByEntry events(stays.scale);
  std::vector<std::array<double, 2>> sums(n);
  const auto meet_events = [&](std::uint32_t j, double sign) {
    const auto [score, weight] = events.around(stays.entry[j]);
    sums[j][0] -= sign * factors.second[j] * score;
    sums[j][1] += sign * factors.second[j] * weight;
    at_risk.add(stays.entry[j], -sign * factors.second[j]);
  };
  for (std::size_t begin = 0, end = 0; begin < moments.size(); begin = end) {
    const bool entering = moments.item(begin) < n;
    double tied = 0;
    do {
      meet_events(moments.item(end) % n, entering ? -1 : 1);
      tied += factors.second[moments.item(end) % n];
    } while (++end < moments.size() && moments.repeats(end));
    for (std::size_t m = begin; m < end && !entering; ++m) {
      const std::uint32_t i = moments.item(m) - n;
      if (!is_event(stays.exit[i])) continue;
      const auto [score, weight] = at_risk.around(stays.entry[i]);
      sums[i][0] += factors.first[i] * score;
      sums[i][1] += factors.first[i] * (weight + tied - factors.second[i]);
      events.add(stays.entry[i], factors.first[i]);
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
  const Stays stays(sample);
  return mean_score(
      sweep_risk_sets(stays, censoring_factors(stays, weights, takes_events_only(context))), 1e-9);
}

std::vector<std::array<double, 2>> by_units(const Sample& sample, UnitSums by_subject) {
  std::vector<std::array<double, 2>> sums(sample.units());
  for (std::size_t i = 0; i < sample.size; ++i) {
    auto& own = sums[sample.clusters.empty() ? i : sample.clusters[i]];
    own = {own[0] + by_subject[i][0], own[1] + by_subject[i][1]};
  }
  return sums;
}

void warn_if_censoring_follows_entry(Estimate& estimate, const Sample& sample, const Stays& stays,
                                     const std::vector<double>& weights) {
  const auto sums = by_units(sample, sweep_risk_sets(stays.turned(), {weights, weights}));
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

void estimate_with_weights(Estimate& estimate, const Sample& sample, const Context& context) {
  const Stays stays(sample);
  const std::vector<double> weights =
      sample.weights.empty() ? std::vector(sample.size, 1.0) : sample.weights;
  std::vector<double> counted(sample.size, 1);
  for (std::size_t i = 0; i < sample.size && takes_events_only(context); ++i)
    counted[i] = is_event(stays.exit[i]) ? 1 : 0;
  double pairs = 0;
  for (const auto& own : sweep_risk_sets(stays, {counted, counted})) pairs += own[1] / 2;
  estimate.note("usable_pairs", pairs);
  if (pairs == 0) return warn_no_comparable_pairs(estimate);
  if (std::exp(censoring_hazard(stays, weights).back()) > kWidestWeights &&
      !takes_events_only(context)) {
    return warn_no_comparable_pairs(
        estimate, "censoring is so heavy that the weights differ ten billion times");
  }
  const auto sums = by_units(
      sample,
      sweep_risk_sets(stays, censoring_factors(stays, weights, takes_events_only(context))));
  estimate.value = mean_score(sums);
  double all = 0;
  double largest = 0;
  for (const auto& own : sums) {
    all += own[1] / 2;
    largest = std::max(largest, own[1]);
  }
  if (largest >
      all * std::max(thresholds::kMostPairWeightOfAUnit, 20 / static_cast<double>(sums.size()))) {
    estimate.warn(
        "large_weight",
        {"one subject or cluster is in pairs with {:.0f}% of all the weight", 100 * largest / all});
  }
  warn_if_censoring_follows_entry(estimate, sample, stays, weights);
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
    const std::optional<Sample> stays = in_whole_units(batch.sample, pair);
    estimate_with_weights(*batch.estimates[p],
                          stays ? *stays : pair_in_value_order(batch.sample, pair), context);
    if (stays) note_whole_units(*batch.estimates[p], batch.sample, pair);
  });
}

std::vector<double> replicate_by_entry_weights(const Sample& sample, TimePair pair,
                                               const Replicates& replicates,
                                               const Context& context) {
  const std::optional<Sample> stays = in_whole_units(sample, pair);
  return resample_by_weights(stays ? *stays : pair_in_value_order(sample, pair), replicates,
                             context, reweighted_tau);
}

}  // namespace censtau::core
