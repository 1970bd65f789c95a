#pragma once

#include <optional>

#include "core/data/cohort.hpp"

namespace censtau::core {

/// The cohort without the rows whose times have no logarithm, if they need one, and without the
/// levels that only rows left out had. Nothing if it needs no change.
std::optional<Cohort> fit_for_regression(const Cohort& given, std::span<const std::size_t> times,
                                         bool identity);

/// The rows of a time that the log scale cannot take.
Contradiction without_logarithm(const Times& time);

}  // namespace censtau::core
