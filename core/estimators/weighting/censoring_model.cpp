#include "core/estimators/weighting/censoring_model.hpp"

#include <array>
#include <cmath>

#include "core/data/follow_up.hpp"
#include "core/estimators/pairs/independence.hpp"
#include "core/model/thresholds.hpp"

namespace censtau::core {

std::size_t common_censoring_violations(const Times& x, const Times& y,
                                        const Frequencies& frequencies) {
  std::size_t violations = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const bool outlasts = (!x.is_exact(i) && y.left()[i] > x.left()[i]) ||
                          (!y.is_exact(i) && x.left()[i] > y.left()[i]);
    violations += outlasts ? frequencies[i] : 0;
  }
  return violations;
}

censtau_censoring choose_censoring(const Times& x, const Times& y, bool same_side) {
  // If only one time is censored, the general weights equal the independent ones, which need no
  // bins.
  if (x.all_exact() || y.all_exact()) return CENSTAU_CENSORING_INDEPENDENT;
  return same_side && common_censoring_violations(x, y) == 0 ? CENSTAU_CENSORING_COMMON
                                                             : CENSTAU_CENSORING_GENERAL;
}

// This is the jackknife test on pair counts, with the roles of event and censoring exchanged.
bool censoring_times_are_dependent(const Rows& rows, const Context& context) {
  // An evenly spaced subsample of this size finds any association that would matter.
  constexpr std::size_t kMostTested = 3000;
  const std::size_t n = rows.subject_count();
  Cohort thinned(std::min(n, kMostTested));
  for (const auto* ranks : {&rows.x, &rows.y}) {
    Buffer<double> left;
    Buffer<double> right;
    for (std::size_t k = 0, row = 0; k < thinned.subjects; ++k) {
      while (rows.subjects_before(row + 1) <= k * n / thinned.subjects) ++row;
      left.push_back((*ranks)[row].low);
      right.push_back(is_event((*ranks)[row].low) ? kInfinity : left.back());
    }
    thinned.times.emplace_back("censoring", std::move(left), std::move(right), false);
  }
  const Sample sample(thinned, std::array<std::size_t, 2>{0, 1}, nullptr);
  const TimePair both{0, 1};
  bool dependent = false;
  context.backend.pair_sums({sample.times, {&both, 1}, {}}, [&](std::size_t, const PairSums& sums) {
    const SampleTotals totals(sample, both, sums, context);
    const PairTotals& whole = totals.whole();
    if (std::abs(whole.score()) <=
        thresholds::kNotableCensoringTau * (whole.concordant + whole.discordant))
      return;
    Estimate test;
    test_by_jackknife(test, sample, totals);
    dependent = test.p_value < thresholds::kPlainlyDependentP;
  });
  return dependent;
}

}  // namespace censtau::core
