#include "core/estimators/trend/serial_correlation.hpp"

#include <cmath>
#include <map>
#include <numeric>

#include "core/data/key_sort.hpp"
#include "core/estimators/pairs/score_test.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core {
namespace {

/// The values' total at each distinct x, in order of x.
std::vector<double> totals_by_x(std::span<const double> x, std::span<const double> values) {
  if (x.empty()) return {};
  const SortedItems sorted =
      sort_by_key(x.size(), [&](std::uint32_t i) { return ordered_key(x[i]); });
  std::vector<double> totals;
  for (std::size_t p = 0; p < sorted.size(); ++p) {
    if (!sorted.repeats(p)) totals.push_back(0);
    totals.back() += values[sorted.item(p)];
  }
  return totals;
}

}  // namespace

SerialCorrelation::SerialCorrelation(const Sample& sample, const Context& context) {
  std::map<std::int32_t, std::vector<std::uint32_t>> strata;
  for (std::uint32_t i = 0; i < sample.size; ++i) {
    if (!sample.times[1].is_missing(i))
      strata[sample.strata.empty() ? 0 : sample.strata[i]].push_back(i);
  }
  std::vector<double> x;
  std::vector<double> weighted_residuals;
  for (const auto& [stratum, members] : strata) {
    const Sample stratum_sample = sample.subset(members);
    const RankResiduals ranks(stratum_sample.times[1], stratum_sample.weights, context);
    for (std::size_t i = 0; i < stratum_sample.size; ++i) {
      x.push_back(stratum_sample.times[0].left()[i]);
      weighted_residuals.push_back(stratum_sample.weight(i) * ranks.residuals[i]);
    }
  }
  const std::size_t subjects = x.size();
  const double squares = std::inner_product(weighted_residuals.begin(), weighted_residuals.end(),
                                            weighted_residuals.begin(), 0.0);
  const std::vector<double> totals = totals_by_x(x, weighted_residuals);
  too_short = strata.size() > 1 && 2 * totals.size() <= subjects &&
              totals.size() < thresholds::kLeastTimesForSerialCorrelation;
  if (totals.size() < thresholds::kLeastTimesForSerialCorrelation || squares == 0) return;
  const auto count = static_cast<double>(totals.size());
  const double total_squares =
      std::inner_product(totals.begin(), totals.end(), totals.begin(), 0.0);

  // The line takes two degrees of freedom from the totals, and one from the strata's residuals.
  const double ratio =
      total_squares / (count - 2) * count / (squares * (1 + 1 / static_cast<double>(subjects)));
  const double p_of_ratio =
      2 * totals.size() <= subjects ? chi_squared_p(ratio * (count - 2), count - 2) : 1;
  // Many values at each x, with no strata, may be a series by the year or an experiment's
  // replicates.
  if (sample.strata.empty() && 2 * totals.size() <= subjects) {
    replicates_agree = p_of_ratio < thresholds::kLevelOfAgreeingReplicates;
    return;
  }
  if (p_of_ratio < thresholds::kLevelOfSharedTimes) {
    inflation = ratio;
    reciprocal_degrees = 1 / (count - 2);
  }
  const double sample_autocorrelation =
      std::inner_product(totals.begin() + 1, totals.end(), totals.begin(), 0.0) / total_squares;
  // About a fitted line, the sample's autocorrelation is too small by (2 + 4 a) / count.
  const double autocorrelation =
      std::min((sample_autocorrelation * count + 2) / (count - 4), 1 - 4 / count);
  if (totals.size() >= 2 * thresholds::kLeastTimesForSerialCorrelation &&
      normal_cdf(-(sample_autocorrelation * count + 2) / std::sqrt(count)) <
          thresholds::kLevelOfAutocorrelation) {
    inflation *= (1 + autocorrelation) / (1 - autocorrelation);
    reciprocal_degrees += 2 / (count * (1 - autocorrelation * autocorrelation));
  }
}

}  // namespace censtau::core
