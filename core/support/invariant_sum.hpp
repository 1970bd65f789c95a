#pragma once

#include <span>

namespace censtau::core {

/// Returns a sum that is the same, to the bit, in any order of the terms, so that no result depends
/// on the order of rows. It is NaN if a term is not finite.
double invariant_sum(std::span<const double> terms);

/// Returns the sum of squared deviations from the mean, likewise in any order. It overwrites
/// `values`.
double squared_deviations(std::span<double> values);

}  // namespace censtau::core
