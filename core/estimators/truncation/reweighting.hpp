// Tests and errors for a weighted mean of pairs' scores.
#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

/// For each unit, the sums over its members' pairs of the weighted score and of the weight.
using UnitSums = std::span<const std::array<double, 2>>;

/// A function that gives the estimate under these weights for the subjects.
using Reweighted = double (*)(const Sample& sample, std::span<const double> weights,
                              const Context& context);

/// A sample of only the pair's times, in value order.
Sample pair_in_value_order(const Sample& sample, TimePair pair);

std::vector<double> resample_by_weights(const Sample& sample, const Replicates& replicates,
                                        const Context& context, Reweighted statistic);

/// Tests that the pairs' mean score is 0. `squares` is the sum of their squared weighted scores.
void test_mean_score(Estimate& estimate, UnitSums by_unit, double squares);

/// Adds the standard error and interval that the estimate's se_method names. A unit's influence is
/// (its score - tau times its weight) / the total weight, which takes the pairs' weights as known.
/// Only the bootstrap and the jackknife report any progress.
void add_errors_of_mean_score(Estimate& estimate, const Sample& sample, UnitSums by_unit,
                              const Context& context, Reweighted statistic);

}  // namespace censtau::core
