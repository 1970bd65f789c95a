#include "core/pairs/martingale_test.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/data/follow_up.hpp"
#include "core/data/ranks.hpp"
#include "core/model/thresholds.hpp"
#include "core/support/distributions.hpp"
#include "core/support/invariant_sum.hpp"

namespace censtau::core {
namespace {

double sum_of_products(const Buffer<double>& a, const Buffer<double>& b) {
  Buffer<double> products(a.size());
  std::ranges::transform(a, b, products.begin(), std::multiplies());
  return invariant_sum(products);
}

}  // namespace

MartingaleResiduals::MartingaleResiduals(const Times& time)
    : residuals(time.size()), variances(time.size()) {
  const std::size_t n = time.size();
  const Buffer<shared::Rank> ranks = rank_times(time);
  const bool reversed = !right_censored(time);
  // A censored subject is at risk of just the events that are known to be before it, so a missing
  // time is never at risk. Left-censored times run backwards.
  const SortedItems sorted = sort_by_key(n, [&](std::uint32_t i) {
    const std::uint64_t low = reversed ? UINT32_MAX - ranks[i].high : ranks[i].low;
    const std::uint64_t high = reversed ? UINT32_MAX - ranks[i].low : ranks[i].high;
    return time.is_exact(i) ? 2 * high + 1 : 2 * low;
  });
  double survival = 1;
  double variance = 0;
  for (std::size_t begin = 0, end = 0; begin < n; begin = end) {
    double events = 0;
    for (; end == begin || (end < n && sorted.repeats(end)); ++end)
      events += time.is_exact(sorted.item(end)) ? 1 : 0;
    const double hazard = events / static_cast<double>(n - begin);
    const double weight = survival;
    variance += weight * weight * hazard * (1 - hazard);
    survival *= 1 - hazard;
    for (std::size_t p = begin; p < end; ++p) {
      const std::uint32_t i = sorted.item(p);
      // The weighted hazards up to here add up to 1 - S.
      residuals[i] = (time.is_exact(i) ? weight : 0) - (1 - survival);
      variances[i] = variance;
    }
  }
  Buffer<double> squares(n);
  std::ranges::transform(residuals, residuals, squares.begin(), std::multiplies());
  // The test is conditional on a time that is exact for all, so the other's censoring may depend on
  // it, as on a covariate.
  if (time.censoring().exact + time.missing() == n) variances = squares;
  const double total = invariant_sum(variances);
  if (total > 0) skew = sum_of_products(squares, residuals) / total;
}

// The score is referred to a Poisson count with its own variance and skewness, by the signed root
// of that count's deviance. As the skewness vanishes, this becomes the normal distribution.
MartingaleTest::MartingaleTest(double score, double variance, const MartingaleResiduals& x,
                               const MartingaleResiduals& y) {
  if (!(variance > 0)) return;
  const double skew = x.skew * y.skew;
  const double z = score / std::sqrt(variance);
  // The count has the mean variance / skew^2, and this is the count over that mean, less 1.
  double excess = std::max(-1.0, score * skew / variance);
  few_events = variance * (1 + excess) < thresholds::kFewJointEvents * skew * skew;
  // A count below its mean is raised by a half, or a count of 0 would reject far too often.
  if (excess < 0) excess = std::min(0.0, excess + skew * skew / variance / 2);
  const double half_unit_deviance = (1 + excess) * std::log1p(excess) - excess;
  // Rounding would spoil the deviance of so small an excess, so its series takes over.
  const double root = skew == 0 ? z
                      : std::abs(excess) < 1e-4
                          ? excess * std::sqrt(variance) / skew * (1 - excess / 6)
                          : std::sqrt(2 * variance * half_unit_deviance) / skew;
  p_value = two_sided_p(root, kInfinity);
}

MartingaleTest test_by_martingales(const Times& x, const Times& y) {
  const MartingaleResiduals of_x(x);
  const MartingaleResiduals of_y(y);
  // The residuals add up to 0, which takes a degree of freedom, as in a permutation test.
  const auto n = static_cast<double>(x.size());
  return {sum_of_products(of_x.residuals, of_y.residuals),
          sum_of_products(of_x.variances, of_y.variances) * n / (n - 1), of_x, of_y};
}

}  // namespace censtau::core
