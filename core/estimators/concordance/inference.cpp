#include "core/estimators/concordance/inference.hpp"

#include <cmath>

#include "core/data/key_sort.hpp"
#include "core/inference/intervals.hpp"

namespace censtau::core::concordance {

Buffer<double> by_unit(Buffer<double> values, const Sample& sample) {
  if (sample.clusters.empty()) return values;
  Buffer<double> sums(sample.cluster_count, 0.0);
  for (std::size_t i = 0; i < values.size(); ++i) sums[sample.clusters[i]] += values[i];
  return sums;
}

double effective_events(const WeightedPairs& pairs) {
  double squares = 0;
  double cubes = 0;
  for (const double mass : pairs.mass) {
    const double share = mass / pairs.total;
    squares += share * share;
    cubes += share * share * share;
  }
  return squares / cubes;
}

double permutation_variance(const WeightedPairs& pairs,
                            const std::function<double(std::uint32_t)>& score_of) {
  struct Stratum {
    double subjects = 0;
    double cubed_ties = 0;
    /// The size of its latest run of equal scores, and the position at which that began.
    double run = 0;
    std::size_t run_start = 0;
  };
  const RiskSets& risk = pairs.risk;
  std::vector<Stratum> strata(pairs.squared_gehan_scores.size());
  const auto count = [&](std::size_t i, std::size_t run_start) {
    if (pairs.scored_weights[i] == 0) return;
    Stratum& stratum = strata[risk.stratum_of(i)];
    if (std::exchange(stratum.run_start, run_start) != run_start) stratum.run = 0;
    // This is (run + 1)^3 - run^3.
    stratum.cubed_ties += 3 * stratum.run * (stratum.run + 1) + 1;
    ++stratum.run;
    ++stratum.subjects;
  };
  if (score_of) {
    const SortedItems sorted = sort_by_key(
        risk.subjects.size(), [&](std::uint32_t i) { return ordered_key(score_of(i)); });
    for (std::size_t p = 0, run_start = 0; p < sorted.size(); ++p) {
      if (!sorted.repeats(p)) run_start = p;
      count(sorted.item(p), run_start);
    }
  } else {
    for (std::size_t i = 0; i < risk.subjects.size(); ++i) count(i, i);
  }
  double variance = 0;
  for (std::size_t s = 0; s < strata.size(); ++s) {
    const double n = strata[s].subjects;
    if (n > 1)
      variance += n / (n - 1) * (1 - strata[s].cubed_ties / (n * n * n)) / 3 *
                  pairs.squared_gehan_scores[s];
  }
  return variance / (4 * pairs.total * pairs.total);
}

void set_concordance_interval(Estimate& estimate, double se, double events, double degrees) {
  const double c = estimate.value;
  estimate.se = se;
  if (c <= 0 || c >= 1) {
    return estimate.warn("interval_undefined",
                         {"every comparable pair is {}", c >= 1 ? "concordant" : "discordant"},
                         "the standard error of 0 says nothing, and there is no interval");
  }
  // The ends are kept for a series of critical values, so that any level can be asked for later.
  constexpr int kSteps = 16;
  const double logit = std::log(c / (1 - c));
  const double logit_se = std::sqrt(se * se + c * (1 - c) / (events * events)) / (c * (1 - c));
  for (int step = 1; step <= kSteps; ++step) {
    for (const double side : {-1, 1})
      estimate.profile.push_back(1 /
                                 (1 + std::exp(-logit - side * step * kProfileStep * logit_se)));
  }
  estimate.degrees_of_freedom = degrees;
  place_interval(estimate);
}

}  // namespace censtau::core::concordance
