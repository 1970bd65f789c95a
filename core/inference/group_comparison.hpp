#pragma once

#include <span>

#include "core/model/estimate.hpp"
#include "core/model/frame.hpp"

namespace censtau::core {

/// For each pair of times, gives Wald's test that its k groups have one value:
///
///   the sum of w (z - mean)^2 is chi-squared on k - 1 degrees of freedom.
///
/// Here z is a group's estimate, on Fisher's scale for an association, w its inverse variance, and
/// the mean is weighted by w. Holm's adjustment is over the pairs of times.
Frame compare_groups(std::span<const Estimate> estimates);

}  // namespace censtau::core
