#pragma once

#include <optional>

#include "core/data/cohort.hpp"

namespace censtau::core {

/// The cohort without the rows whose times have no logarithm, unless `identity` is set, and without
/// the factor levels that then have no usable row. It returns nothing if the cohort needs no
/// change.
std::optional<Cohort> fit_for_regression(const Cohort& original, std::span<const std::size_t> times,
                                         bool identity);

/// The rows of a time that the log scale cannot take.
Contradiction without_logarithm(const Times& time);

}  // namespace censtau::core
