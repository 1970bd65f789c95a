// Kendall's tau of a distribution that is given as a table of masses.
#pragma once

#include <span>

#include "core/model/window.hpp"

namespace censtau::core {

/// Returns (P(concordant) - P(discordant)) / P(usable) for two independent draws from a continuous
/// distribution, given its masses in cells, row by row. A pair is usable unless, in either time,
/// both members are below the window or both above it.
///
/// Cell k ends at edge k, the last cell is unbounded, and the window's ends must be among the
/// edges. Pairs that share a row or a column score 0, except that with `concordant_diagonal` those
/// within one diagonal cell score 1. The result is NaN if almost no pair is usable.
double tau_of_table(std::span<const double> masses, std::span<const double> x_edges,
                    std::span<const double> y_edges, const Window& window,
                    bool concordant_diagonal);

}  // namespace censtau::core
