// The units' contributions to a score, from which the sandwich's meat and the score tests are
// built.
#pragma once

#include "core/estimators/regression/design.hpp"

namespace censtau::core {

/// Each unit's score, one term after another. Gehan's subgradient is the sum of wi wj (xi - xj)
/// over the pairs with lj > ri, and a subject's score is that sum over the pairs that it is in. The
/// sum of the scores' outer products is the limit of the subgradient's variance under resampled
/// multipliers.
Buffer<double> unit_scores(const Design& design, std::span<const double> coefficients);

/// Each term's sum over the units.
Vector totals_of(std::span<const double> by_unit, std::size_t terms);

/// This is U' V^-1 U.
double quadratic_form(const Vector& totals, const Square& variance);

/// M M', where `values` holds the `rows` rows of M one after another.
Square cross_products(std::span<const double> values, std::size_t rows);

}  // namespace censtau::core
