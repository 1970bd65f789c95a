// Times computed from others. Two that differ only by the rounding of that arithmetic are tied:
// (7.1 + 8.3) / 2 and (7.2 + 8.2) / 2 are the same midpoint, though not the same double.
#pragma once

#include "core/data/sample.hpp"
#include "core/data/time_unit.hpp"

namespace censtau::core {

/// Puts interval-censored times at their midpoints, and left-censored times at half their right
/// end.
Times midpoints(const Sample& sample, const Times& time);

/// Returns the interval that holds second - first. Without a first event it is unbounded at both
/// ends.
Times gaps(const Times& first, const Times& second);

/// Returns first + gap, for right-censored times. Without a first event the total is censored where
/// the first time is.
Times totals(const Times& first, const Times& gap);

/// Widens closed intervals by half a unit each way, so that neighbours meet, for a model in
/// continuous time. If `positive`, a left end of 0 or more is not moved below 0.
Times opened(const Times& time, bool positive);

/// Returns the time with `earliest` as the left end of its left-censored values.
Times from_earliest(const Times& time, double earliest);
/// Finds the left-censored rows that end before `earliest`, which `from_earliest` must not be
/// given.
Contradiction ends_before(const Times& time, double earliest);

}  // namespace censtau::core
