// Concordance with a third time, among the pairs that two other times put in the same order. It is
// a count of dominance in three dimensions, by Bentley's (1980) divide and conquer in O(n log^2 n).
#pragma once

#include "core/model/method.hpp"
#include "core/support/pace.hpp"

namespace censtau::core {

/// Takes the pairs in which the same member is the earlier in both `first` and `second`, and sets
/// concordant_with and discordant_with by their order in `third`, which is exact. `masses` is empty
/// for a count, and otherwise every sum of them is exact.
PairSums sums_in_three_orders(const Times& first, const Times& second, const Times& third,
                              std::span<const double> masses, Pace& pace);

/// The steps that it takes, each of which costs about as much as an ordinary sweep.
double steps_in_three_orders(std::size_t subjects);

}  // namespace censtau::core
