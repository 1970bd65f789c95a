// Times computed from others. Two that differ only by the rounding of that arithmetic are tied:
// (7.1 + 8.3) / 2 and (7.2 + 8.2) / 2 are the same midpoint, though not the same double.
#pragma once

#include "core/data/sample.hpp"
#include "core/data/time_unit.hpp"

namespace censtau::core {

/// Bounded and left-censored times at their midpoints, the latter from 0.
Times midpoints(const Sample& sample, const Times& time);

/// The interval that holds second - first. Without a first event it is open at both ends.
Times gaps(const Times& first, const Times& second);

/// first + gap, for right-censored times. Without a first event it is censored where that is.
Times totals(const Times& first, const Times& gap);

/// For a model in continuous time: closed intervals widened to meet, but not below 0 if `positive`.
Times opened(const Times& time, bool positive);

/// With `earliest` as the left end of the left-censored times.
Times from_earliest(const Times& time, double earliest);
/// The rows that `from_earliest` must not be given.
Contradiction ends_before(const Times& time, double earliest);

}  // namespace censtau::core
