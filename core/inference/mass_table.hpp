#pragma once

#include <span>

#include "core/model/window.hpp"

namespace censtau::core {

/// Tau within a window, of a continuous law given by its masses in cells, row by row. A cell ends
/// at its edge, the last has none, and the window's ends are among the edges. Pairs that share a
/// row or a column score 0, or within a cell of a `concordant_diagonal` 1. NaN if next to none is
/// ordered.
double tau_of_table(std::span<const double> masses, std::span<const double> x_edges,
                    std::span<const double> y_edges, const Window& window,
                    bool concordant_diagonal);

}  // namespace censtau::core
