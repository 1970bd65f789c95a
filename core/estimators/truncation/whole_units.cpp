#include "core/estimators/truncation/whole_units.hpp"

#include <algorithm>
#include <cmath>

#include "core/data/follow_up.hpp"
#include "core/estimators/truncation/reweighting.hpp"
#include "core/inference/rounded_times.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core {
namespace {

/// For each subject, how many of the sample's distinct values lie after its entry, up to its exit.
std::vector<std::size_t> units_followed(const Times& entry, const Times& exit) {
  std::vector<double> values(entry.left().begin(), entry.left().end());
  for (std::size_t i = 0; i < exit.size(); ++i) values.push_back(exit.stated_left(i));
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  std::vector<std::size_t> units;
  for (std::size_t i = 0; i < exit.size(); ++i) {
    units.push_back(static_cast<std::size_t>(std::ranges::lower_bound(values, exit.stated_left(i)) -
                                             std::ranges::lower_bound(values, entry.left()[i])));
  }
  return units;
}

/// For each number of units followed, the mean share of its last unit for which a censored subject
/// is at risk. If c(d) are censored after d units and their density is locally linear, that share
/// is
///   1/2 + (c(d + 1) - c(d - 1)) / (24 c(d)).
/// A flat half would bias tau in a large cohort.
std::vector<double> shares_at_risk(const Times& exit, std::span<const std::size_t> units) {
  std::vector<double> censored(std::ranges::max(units) + 2);
  for (std::size_t i = 0; i < units.size(); ++i) censored[units[i]] += exit.is_exact(i) ? 0 : 1;
  std::vector<double> shares(censored.size(), 0.5);
  for (std::size_t d = 1; d + 1 < censored.size(); ++d) {
    if (censored[d] > 0)
      shares[d] =
          std::clamp(0.5 + (censored[d + 1] - censored[d - 1]) / (24 * censored[d]), 0.0, 1.0);
  }
  return shares;
}

}  // namespace
std::optional<Sample> in_whole_units(const Sample& sample, TimePair pair) {
  if (!right_censored(sample.times[pair.y]) || !sample.lower.empty() || !sample.upper.empty() ||
      !ties_bias_tau(sample.times[pair.x], sample.times[pair.y]))
    return std::nullopt;
  Sample life_table = pair_in_value_order(sample, pair);
  const std::vector<std::size_t> units = units_followed(life_table.times[0], life_table.times[1]);
  const std::vector<double> shares = shares_at_risk(life_table.times[1], units);
  std::vector<std::uint32_t> staying;
  for (std::uint32_t i = 0; i < life_table.size; ++i) {
    if (units[i] > 0) staying.push_back(i);
  }
  if (staying.size() < 2) return std::nullopt;
  life_table = life_table.subset(staying);
  const Times entry = life_table.times[0];
  const Times exit = life_table.times[1];
  // Only their order against the unit's events matters, so entries and censorings move to the next
  // representable number.
  Buffer<double> start(life_table.size);
  Buffer<double> left(life_table.size);
  Buffer<double> right(life_table.size, kInfinity);
  std::vector<double> carry(shares.size(), 0.5);
  for (std::size_t i = 0; i < life_table.size; ++i) {
    start[i] = std::nextafter(entry.left()[i], kInfinity);
    left[i] = exit.stated_left(i);
    if (exit.is_exact(i)) {
      right[i] = left[i];
      continue;
    }
    // The share 1 - shares[d] of the censored must leave before their last unit's events. A running
    // remainder picks them, and as the subjects are in value order, it spreads them evenly.
    const std::size_t followed = units[staying[i]];
    if ((carry[followed] += 1 - shares[followed]) < 1) continue;
    carry[followed] -= 1;
    left[i] = std::max(start[i], std::nextafter(left[i], -kInfinity));
  }
  life_table.times = {Times(entry.name(), start, start, false),
                      Times(exit.name(), std::move(left), std::move(right), false)};
  return life_table;
}

void note_whole_units(Estimate& estimate, const Sample& sample, TimePair pair) {
  estimate.estimand += ", in whole units, from the unit after entry";
  double leaving = 0;
  for (std::size_t i = 0; i < sample.size; ++i)
    leaving += sample.times[pair.y].stated_left(i) == sample.times[pair.x].left()[i] ? 1 : 0;
  estimate.note("left_in_unit_of_entry", leaving);
  if (!(estimate.p_value < 1 - estimate.level)) return;
  // This is the share of the estimate that chance cannot explain.
  const double beyond_chance = 1 + critical_value(estimate.level, kInfinity) /
                                       normal_quantile(std::max(estimate.p_value, 1e-300) / 2);
  if (std::abs(estimate.value) * beyond_chance >= thresholds::kMostBiasOfWholeUnits) return;
  estimate.warn("discrete_times", "whole units hide when in its last unit a subject was censored",
                "a tau this near 0 may come from that alone, however small its p-value");
}

}  // namespace censtau::core
