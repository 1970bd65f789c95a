#include "core/estimators/concordance/bootstrap.hpp"

#include <algorithm>
#include <numeric>

#include "core/data/key_sort.hpp"

namespace censtau::core::concordance {
namespace {

/// Which controls a sweep pairs with a case.
enum class Scores { kBelow, kNotAbove, kAny };

/// Returns the plan that pairs each case with the controls whose `bound` lies after its slot. A
/// range holds a slot if its end does so and its first slot does not, so two plans give the pairs.
SweepPlan plan_of(const ComparablePairs& pairs, std::uint32_t shared::PairRoles::*bound,
                  const SortedItems& order, Scores scores) {
  SweepPlan plan{.sources = {}, .targets = {}, .slots = pairs.slots};
  for (std::size_t begin = 0, end = 0; begin < order.size(); begin = end) {
    const std::size_t below = plan.sources.size();
    do {
      const shared::PairRoles& roles = pairs.subjects[order.item(end)];
      if (roles.first < roles.end && roles.*bound > 0)
        plan.sources.push_back({order.item(end), pairs.slots - roles.*bound});
    } while (++end < order.size() && (scores == Scores::kAny || order.repeats(end)));
    const auto sources =
        static_cast<std::uint32_t>(scores == Scores::kBelow ? below : plan.sources.size());
    for (std::size_t p = begin; p < end; ++p) {
      const shared::PairRoles& roles = pairs.subjects[order.item(p)];
      if (roles.slot < pairs.slots && roles.case_mass > 0)
        plan.targets.push_back({order.item(p), pairs.slots - roles.slot, sources});
    }
  }
  return plan;
}

}  // namespace

std::vector<double> resampled_concordance(const WeightedPairs& pairs, const Sample& sample,
                                          const std::function<double(std::uint32_t)>& score_of,
                                          const Replicates& replicates, const Context& context) {
  const RiskSets& risk = pairs.risk;
  std::vector<std::uint32_t> unit_of(sample.size);
  std::vector<std::uint32_t> slot_of(sample.size);
  std::vector<std::size_t> unit_sizes(sample.units());
  for (std::uint32_t i = 0; i < sample.size; ++i) {
    unit_of[i] = sample.clusters.empty() ? i : sample.clusters[i];
    slot_of[i] = risk.subjects[i].slot;
    ++unit_sizes[unit_of[i]];
  }
  Program program(sample.units(), std::ranges::max(unit_sizes));
  const bool are_counts = std::ranges::count(pairs.scored_weights, 1) == std::ssize(unit_of);
  const Column masses = program.gather(program.multiplicities(), {}, unit_of,
                                       are_counts ? std::vector<double>() : pairs.scored_weights);
  // Element k is the masses times the k-th power of 1 / G.
  std::array<Column, 3> by_power{masses, masses, masses};
  if (!pairs.censoring_weights.empty()) {
    const Column inverse_chances = program.on_host(
        program.gather(program.multiplicities(), {}, unit_of, pairs.censoring_weights),
        risk.slots(), [&risk](std::span<const double> in, std::uint64_t, std::span<double> out) {
          risk.inverse_observation_chances(in, out);
        });
    by_power[1] = program.scale(masses, inverse_chances, slot_of);
    by_power[2] = program.scale(by_power[1], inverse_chances, slot_of);
  }

  const SortedItems order =
      sort_by_key(sample.size, [&](std::uint32_t i) { return ordered_key(score_of(i)); });
  struct Term {
    Output output;
    double sign;
    Scores scores;
  };
  std::vector<Term> terms;
  const std::vector<PairSet> sets = pair_sets(risk);
  for (std::size_t set = 0; set < sets.size(); ++set) {
    for (const auto bound : {&shared::PairRoles::end, &shared::PairRoles::first}) {
      for (const Scores scores : {Scores::kBelow, Scores::kNotAbove, Scores::kAny}) {
        const double sign = bound == &shared::PairRoles::end ? 1 : -1;
        // Without ties in the score, "not above" is the sweep before.
        if (scores == Scores::kNotAbove && !order.any_repeats()) {
          terms.push_back({terms.back().output, sign, scores});
          continue;
        }
        SweepPlan plan = plan_of(pairs.pairs[set], bound, order, scores);
        if (plan.sources.empty()) break;
        terms.push_back({program.sweep(by_power.at(sets[set].control_power()),
                                       by_power.at(sets[set].case_power()), std::move(plan)),
                         sign, scores});
      }
    }
  }

  std::vector<double> outputs(replicates.count * program.outputs());
  context.backend.run(program, replicates, outputs, context.ticks(replicates.count));
  std::vector<double> values(replicates.count);
  for (std::size_t r = 0; r < values.size(); ++r) {
    double twice_concordant = 0;
    double total = 0;
    double unsigned_total = 0;
    for (const Term& term : terms) {
      const double sum = outputs[r * program.outputs() + term.output];
      (term.scores == Scores::kAny ? total : twice_concordant) += term.sign * sum;
      unsigned_total += sum;
    }
    // A difference of sums that is only their rounding means that no pair is comparable.
    values[r] = total > 1e-11 * unsigned_total
                    ? std::clamp(twice_concordant / (2 * total), 0.0, 1.0)
                    : kUndefined;
  }
  return values;
}

}  // namespace censtau::core::concordance
