#pragma once

#include <span>

namespace censtau::core {

/// A sum that is the same, to the bit, in any order of the terms, so that no result depends on the
/// order of rows. NaN if a term is not finite.
double invariant_sum(std::span<const double> terms);

/// The sum of squared deviations from the mean, as invariant. Overwrites `values`.
double squared_deviations(std::span<double> values);

}  // namespace censtau::core
