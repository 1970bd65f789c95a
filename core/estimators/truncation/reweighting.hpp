// Tests and errors for a weighted mean of pairs' scores.
#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

/// For each unit, the sums over its members' pairs of the weighted score and of the weight.
using UnitSums = std::span<const std::array<double, 2>>;

/// The estimate with the subjects weighted so; those may be empty.
using Reweighted = double (*)(const Sample& sample, std::span<const double> weights,
                              const Context& context);

/// A sample of only the pair's times, in value order.
Sample pair_in_value_order(const Sample& sample, TimePair pair);

std::vector<double> resample_by_weights(const Sample& sample, const Replicates& replicates,
                                        const Context& context, Reweighted statistic);

/// `squares` is the sum of the squared weighted scores.
void test_mean_score(Estimate& estimate, UnitSums by_unit, double squares);

/// By the estimate's se_method. The influence function takes the pairs' weights as known.
void add_errors_of_mean_score(Estimate& estimate, const Sample& sample, UnitSums by_unit,
                              const Context& context, Reweighted statistic);

}  // namespace censtau::core
