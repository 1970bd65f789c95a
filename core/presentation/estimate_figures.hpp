// The figures that several estimators share.
#pragma once

#include <array>

#include "core/presentation/presentation.hpp"
#include "core/presentation/svg.hpp"

namespace censtau::core::view {

/// A report has no more figures of one kind than this.
inline constexpr std::size_t kMostPanels = 12;

/// Estimates and intervals, with a row for each pair or term and a series for each group. With
/// `ratios`, they are exponentiated.
Figure interval_figure(const Showing& showing, Estimates estimates, bool ratios = false);

/// A histogram of the bootstrap replicates. It has no marks unless the estimate has replicates and
/// an interval.
Figure bootstrap_figure(const Estimate& estimate);

/// The censoring intervals of the first two times, for at most `most_in_group` subjects spread
/// evenly through each group. The columns are x_left, x_right, y_left and y_right, and any group.
/// With `as_gap`, y's interval is that of the gap y - x.
Frame observed_ends(const Cohort& cohort, std::size_t most_in_group, bool as_gap = false);

/// A row of that frame, as its lower and its upper corner.
std::array<Point, 2> corners_at(const Frame& observed, std::size_t row);

}  // namespace censtau::core::view
