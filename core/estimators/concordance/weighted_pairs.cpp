#include "core/estimators/concordance/weighted_pairs.hpp"

#include <cmath>
#include <numeric>

namespace censtau::core::concordance {
namespace {

std::uint64_t whole(double mass, double scale) {
  return static_cast<std::uint64_t>(std::llrint(mass * scale));
}

}  // namespace

WeightedPairs::WeightedPairs(const FollowUp& follow_up, bool undo_censoring)
    : risk(follow_up),
      scored_weights(risk.subjects.size()),
      censoring_weights(undo_censoring ? risk.subjects.size() : 0),
      mass(risk.subjects.size()),
      squared_gehan_scores(risk.stratum_starts.size() - 1) {
  const std::size_t n = risk.subjects.size();
  for (std::size_t i = 0; i < n; ++i) {
    const double weight = risk.subjects[i].status == RiskSets::kLeftOut ? 0
                          : follow_up.weights.empty()                   ? 1
                                                                        : follow_up.weights[i];
    const bool trains = !follow_up.training.empty() && follow_up.training[i] != 0;
    scored_weights[i] = trains ? 0 : weight;
    if (undo_censoring) censoring_weights[i] = trains || follow_up.training.empty() ? weight : 0;
  }
  std::vector<double> inverse_chances;
  if (undo_censoring) {
    const double scale = scale_to_whole(censoring_weights);
    for (double& weight : censoring_weights) weight = static_cast<double>(whole(weight, scale));
    inverse_chances.resize(risk.slots() + 1);
    risk.inverse_observation_chances(censoring_weights, inverse_chances);
  }
  for (const PairSet set : pair_sets(risk)) add_set(set, inverse_chances);

  for (std::size_t i = 0; i < n; ++i) {
    double as_case = 0;
    double as_control = 0;
    for (const Buffer<Partners>& set : partners_) {
      as_case += set[i].case_mass * set[i].controls;
      as_control += set[i].control_mass * set[i].cases;
    }
    mass[i] = as_case + as_control;
    total += as_case;
    squared_gehan_scores[risk.stratum_of(i)] += (as_case - as_control) * (as_case - as_control);
    if (risk.subjects[i].status != RiskSets::kCase || scored_weights[i] == 0) continue;
    ++cases;
    const bool has_partners = partners_.front()[i].controls > 0;
    if (undo_censoring && has_partners && inverse_chances[risk.subjects[i].slot] == 0)
      ++weightless_cases;
  }
}

void WeightedPairs::add_set(PairSet set, std::span<const double> inverse_chances) {
  const std::size_t n = risk.subjects.size();
  Buffer<double> case_masses(n);
  Buffer<double> control_masses(n);
  for (std::size_t i = 0; i < n; ++i) {
    const RiskSets::Subject& subject = risk.subjects[i];
    const auto weighted = [&](int power) {
      double product = scored_weights[i];
      for (; power > 0 && !inverse_chances.empty(); --power)
        product *= inverse_chances[subject.slot];
      return product;
    };
    const auto [first, end] = set.range(risk, i);
    case_masses[i] = subject.status == RiskSets::kCase ? weighted(set.case_power()) : 0;
    control_masses[i] = first < end ? weighted(set.control_power()) : 0;
  }

  const double case_scale = scale_to_whole(case_masses);
  const double control_scale = scale_to_whole(control_masses);
  ComparablePairs& made =
      pairs.emplace_back(ComparablePairs{Buffer<shared::PairRoles>(n), risk.slots()});
  // These become the mass of the cases before each slot, and of the controls that cover it.
  struct Slot {
    std::int64_t cases;
    std::int64_t controls;
  };
  Buffer<Slot> by_slot(risk.slots() + 2, Slot{0, 0});
  for (std::size_t i = 0; i < n; ++i) {
    __builtin_prefetch(&by_slot[risk.subjects[std::min(i + 16, n - 1)].end], 1);
    const auto [first, end] = set.range(risk, i);
    const shared::PairRoles& roles = made.subjects[i] = {whole(case_masses[i], case_scale),
                                                         whole(control_masses[i], control_scale),
                                                         risk.subjects[i].slot, first, end};
    made.case_total += roles.case_mass;
    made.control_total += roles.control_mass;
    by_slot[roles.slot + 1].cases += static_cast<std::int64_t>(roles.case_mass);
    by_slot[first].controls += static_cast<std::int64_t>(roles.control_mass);
    by_slot[end].controls -= static_cast<std::int64_t>(roles.control_mass);
  }
  std::partial_sum(by_slot.begin(), by_slot.end(), by_slot.begin(), [](Slot sum, Slot slot) {
    return Slot{sum.cases + slot.cases, sum.controls + slot.controls};
  });

  // A subject's own masses take the factor that returns a product to the scale of m_ij.
  const double unit = 1 / case_scale / control_scale;
  Buffer<Partners>& partners = partners_.emplace_back(n);
  for (std::size_t i = 0; i < n; ++i) {
    __builtin_prefetch(&by_slot[risk.subjects[std::min(i + 16, n - 1)].end]);
    const shared::PairRoles& roles = made.subjects[i];
    partners[i] = {unit * static_cast<double>(static_cast<std::int64_t>(roles.case_mass)),
                   unit * static_cast<double>(static_cast<std::int64_t>(roles.control_mass)),
                   static_cast<double>(by_slot[roles.slot].controls),
                   static_cast<double>(by_slot[roles.end].cases - by_slot[roles.first].cases)};
  }
}

ScoreTotals WeightedPairs::add_up(std::span<const shared::ScoreSums> sums,
                                  std::span<double> net) const {
  const std::size_t n = net.size();
  ScoreTotals totals;
  for (std::size_t set = 0; set < partners_.size(); ++set) {
    for (std::size_t i = 0; i < n; ++i) {
      const Partners& partners = partners_[set][i];
      const shared::ScoreSums& sum = sums[set * n + i];
      const auto below = static_cast<double>(sum.controls_below);
      const auto not_above = static_cast<double>(sum.controls_not_above);
      const double concordant = partners.case_mass * below;
      const double discordant = partners.case_mass * (partners.controls - not_above);
      totals.concordant += concordant;
      totals.discordant += discordant;
      totals.tied += partners.case_mass * (not_above - below);
      // The cases above a control's score, less those below it.
      const double net_cases = partners.cases - static_cast<double>(sum.cases_below_twice);
      net[i] =
          (set == 0 ? 0 : net[i]) + (concordant - discordant) + partners.control_mass * net_cases;
    }
  }
  return totals;
}

}  // namespace censtau::core::concordance
