// Dense matrices of the pair-count methods, by bit planes or by sweeps, whichever costs less. A bit
// plane holds a column's order of every pair of subjects, so a cell takes O(n^2) bit operations. A
// sweep takes O(n log n) steps, each much dearer.
#pragma once

#include "core/model/dense_tile.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

enum class Counting : std::int32_t { kAuto, kPlanes, kSweep };
inline constexpr std::array kCountingNames{"auto", "planes", "sweep"};
inline constexpr Option<Counting> kCounting(
    {.name = "counting",
     .group = "Computing",
     .help = "How pairs are counted in many columns; the counts are the same",
     .default_value = 0,
     .names = one_of<kCountingNames>});

/// Fills the tile but for its diagonal, and returns how it counted. The times of its rows and its
/// columns are of the same subjects, and may have missing values.
Counting count_wide(std::span<const Times> rows, std::span<const Times> columns,
                    const DenseTile& tile, const Context& context, CellTallies& tallies);

}  // namespace censtau::core
