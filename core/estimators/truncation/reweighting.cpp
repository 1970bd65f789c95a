#include "core/estimators/truncation/reweighting.hpp"

#include "core/estimators/pairs/independence.hpp"
#include "core/inference/intervals.hpp"
#include "core/inference/refitting.hpp"

namespace censtau::core {
namespace {

double total_of_pairs(UnitSums by_unit, std::size_t which) {
  double twice = 0;
  for (const auto& sums : by_unit) twice += sums[which];
  return twice / 2;
}

}  // namespace

Sample pair_in_value_order(const Sample& sample, TimePair pair) {
  Sample of_pair = sample;
  of_pair.times = {sample.times[pair.x], sample.times[pair.y]};
  return of_pair.in_value_order();
}

std::vector<double> resample_by_weights(const Sample& sample, const Replicates& replicates,
                                        const Context& context, Reweighted statistic) {
  return refit_each(sample.units(), replicates, context, [&](auto multiplicities) {
    std::vector<double> weights(sample.size);
    for (std::size_t i = 0; i < sample.size; ++i)
      weights[i] =
          sample.weight(i) * multiplicities[sample.clusters.empty() ? i : sample.clusters[i]];
    return statistic(sample, weights, context);
  });
}

void test_mean_score(Estimate& estimate, UnitSums by_unit, double squares) {
  const double score = total_of_pairs(by_unit, 0);
  // Without a unit, the share (units - 2) / units of the pairs is left.
  const auto units = static_cast<double>(by_unit.size());
  std::vector<double> left_out;
  for (const auto& [unit_score, unit_weight] : by_unit)
    left_out.push_back((score - unit_score) * units / std::max(1.0, units - 2));
  test_score(estimate, score, left_out, squares);
}

void add_errors_of_mean_score(Estimate& estimate, const Sample& sample, UnitSums by_unit,
                              const Context& context, Reweighted statistic) {
  const auto resample = [&](const Replicates& replicates) {
    return resample_by_weights(sample, replicates, context, statistic);
  };
  if (estimate.se_method == CENSTAU_SE_BOOTSTRAP)
    return apply_bootstrap(estimate, context, resample);
  if (estimate.se_method == CENSTAU_SE_JACKKNIFE) {
    std::vector<double> left_out = resample({Replicates::kLeaveOneOut, 0, 0, by_unit.size()});
    return apply_jackknife(estimate, left_out);
  }
  if (estimate.se_method == CENSTAU_SE_NONE) return;
  const double total_weight = total_of_pairs(by_unit, 1);
  std::vector<double> influence;
  for (const auto& [score, weight] : by_unit)
    influence.push_back((score - estimate.value * weight) / total_weight);
  apply_influence(estimate, influence);
}

}  // namespace censtau::core
