#pragma once

#include "core/estimators/regression/design.hpp"

namespace censtau::core {

/// Each unit's part in the subgradient, one term after another: the weighted sum, over the pairs
/// that it is in, of the pair's own subgradient. The sum of their outer products is what the
/// subgradient's variance under resampled multipliers tends to.
Buffer<double> unit_scores(const Design& design, std::span<const double> coefficients);

/// Each term's sum over the units.
Vector totals_of(std::span<const double> by_unit, std::size_t terms);

/// This is U' V^-1 U.
double quadratic_form(const Vector& totals, const Square& variance);

/// The sums of the products of `rows` runs of equal length.
Square cross_products(std::span<const double> values, std::size_t rows);

}  // namespace censtau::core
