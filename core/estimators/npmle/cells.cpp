#include "core/estimators/npmle/cells.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/data/key_sort.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

/// Finds Turnbull's intervals on one axis, writes each observation's range of them, and returns
/// their number. A cell ends at each right end that directly follows a left end. Ranks are closed,
/// so at a tie the left ends come first.
std::uint32_t find_cells(std::span<const shared::Rank> ranks, std::vector<CellRange>& ranges) {
  const std::size_t n = ranks.size();
  if (is_constant(ranks)) {
    ranges.assign(n, {0, 0});
    return 1;
  }
  const SortedItems ends = sort_by_key(2 * n, [&](std::uint32_t e) {
    return std::uint64_t{e < n ? ranks[e].low : ranks[e - n].high};
  });
  ranges.resize(n);
  std::uint32_t cells = 0;
  for (std::size_t p = 0; p < ends.size(); ++p) {
    const std::uint32_t e = ends.item(p);
    if (e < n) {
      ranges[e].first = cells;
    } else {
      cells += ends.item(p - 1) < n ? 1 : 0;
      ranges[e - n].last = cells - 1;
    }
  }
  return cells;
}

}  // namespace

bool is_constant(std::span<const shared::Rank> ranks) {
  return std::ranges::all_of(ranks, [&](shared::Rank rank) {
    return rank.low == ranks[0].low && rank.high == ranks[0].high;
  });
}

void refuse_npmle(const std::string& what) {
  throw Failure(CENSTAU_INVALID_DATA,
                what + "; the method 'smooth' has no such limit, and coarser times also help");
}

ByColumn::ByColumn(std::span<const CellRange> ranges, std::uint32_t CellRange::*end,
                   std::uint32_t columns)
    : starts_(columns + 1), observations_(ranges.size()) {
  for (const CellRange& range : ranges) ++starts_[range.*end];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (auto i = static_cast<std::uint32_t>(ranges.size()); i-- > 0;)
    observations_[--starts_[ranges[i].*end]] = i;
}

CellGrid::CellGrid(std::span<const shared::Rank> x_ranks, std::span<const shared::Rank> y_ranks) {
  columns = find_cells(x_ranks, x);
  rows = find_cells(y_ranks, y);
  entering = {x, &CellRange::first, columns};
  leaving = {x, &CellRange::last, columns};
}

// This is Maathuis's height map, for rectangles that may share ends. Within a column, the
// rectangles present overlap most between a bottom edge and the next top edge. Such a stretch is
// maximal in the plane if one of its rectangles ends here, and none has left it since the last one
// entered.
std::vector<Cell> maximal_intersections(const CellGrid& grid, std::size_t limit, Workers& workers) {
  std::vector<std::uint32_t> bottoms(grid.rows);
  std::vector<std::uint32_t> tops(grid.rows);
  // For each row, these hold one more than the last column in which a rectangle over it entered,
  // left or ended, or 0 if none has.
  std::vector<std::uint32_t> last_entry(grid.rows);
  std::vector<std::uint32_t> last_exit(grid.rows);
  std::vector<std::uint32_t> ending(grid.rows);
  const auto mark = [&](std::vector<std::uint32_t>& marks, CellRange y, std::uint32_t value) {
    std::fill(marks.begin() + y.first, marks.begin() + y.last + 1, value);
  };

  std::vector<Cell> intersections;
  for (std::uint32_t column = 0; column < grid.columns; ++column) {
    workers.poll();
    for (const std::uint32_t i : grid.entering[column]) {
      ++bottoms[grid.y[i].first];
      ++tops[grid.y[i].last];
      mark(last_entry, grid.y[i], column + 1);
    }
    CellRange ending_rows{grid.rows, 0};
    for (const std::uint32_t i : grid.leaving[column]) {
      mark(ending, grid.y[i], column + 1);
      ending_rows = {std::min(ending_rows.first, grid.y[i].first),
                     std::max(ending_rows.last, grid.y[i].last)};
    }
    std::uint32_t bottom = UINT32_MAX;
    std::uint32_t exit_in_stretch = 0;
    for (std::uint32_t row = ending_rows.first; row <= ending_rows.last; ++row) {
      if (bottoms[row] > 0) bottom = row;
      exit_in_stretch = std::max(bottoms[row] > 0 ? 0 : exit_in_stretch, last_exit[row]);
      if (tops[row] == 0) continue;
      if (bottom != UINT32_MAX && ending[row] == column + 1 && exit_in_stretch < last_entry[row]) {
        intersections.push_back({column, row});
      }
      bottom = UINT32_MAX;
    }
    if (intersections.size() > limit) {
      refuse_npmle(fmt::format("the data has more than {} maximal intersections", limit));
    }
    for (const std::uint32_t i : grid.leaving[column]) {
      --bottoms[grid.y[i].first];
      --tops[grid.y[i].last];
      mark(last_exit, grid.y[i], column + 1);
    }
  }
  return intersections;
}

// The choice is greedy: an observation that ends without a chosen candidate takes the last one that
// it holds.
std::vector<std::uint32_t> cover(const CellGrid& grid, std::span<const Cell> candidates) {
  // For each row, one more than the latest candidate seen in it, and than the latest one chosen.
  std::vector<std::uint32_t> latest_seen(grid.rows);
  std::vector<std::uint32_t> latest_chosen(grid.rows);
  std::vector<std::uint32_t> chosen;
  std::uint32_t next = 0;
  for (std::uint32_t column = 0; column < grid.columns; ++column) {
    for (; next < candidates.size() && candidates[next].x == column; ++next) {
      latest_seen[candidates[next].y] = next + 1;
    }
    for (const std::uint32_t i : grid.leaving[column]) {
      const auto latest = [&](const std::vector<std::uint32_t>& by_row) {
        return *std::max_element(by_row.begin() + grid.y[i].first,
                                 by_row.begin() + grid.y[i].last + 1);
      };
      const std::uint32_t last_chosen = latest(latest_chosen);
      if (last_chosen > 0 && candidates[last_chosen - 1].x >= grid.x[i].first) continue;
      chosen.push_back(latest(latest_seen) - 1);
      latest_chosen[candidates[chosen.back()].y] = chosen.back() + 1;
    }
  }
  std::sort(chosen.begin(), chosen.end());
  return chosen;
}

void sum_over_observations(const CellGrid& grid, std::span<const double> values,
                           std::span<const Cell> cells, std::span<double> sums) {
  // The sweep keeps the differences between neighbouring rows, so a rectangle enters or leaves in
  // O(1) and a cell's sum is a prefix sum. Their totals by block shorten that sum.
  constexpr std::uint32_t kBlock = 16;
  std::vector<double> changes(grid.rows + 1);
  std::vector<double> blocks(grid.rows / kBlock + 1);
  const auto add = [&](std::uint32_t i, double value) {
    changes[grid.y[i].first] += value;
    blocks[grid.y[i].first / kBlock] += value;
    changes[grid.y[i].last + 1] -= value;
    blocks[(grid.y[i].last + 1) / kBlock] -= value;
  };
  std::size_t next = 0;
  for (std::uint32_t column = 0; column < grid.columns; ++column) {
    for (const std::uint32_t i : grid.entering[column]) add(i, values[i]);
    double sum = 0;
    for (std::uint32_t row = 0; next < cells.size() && cells[next].x == column; ++next) {
      const std::uint32_t end = cells[next].y + 1;
      while (row < end) {
        const bool whole = row % kBlock == 0 && row + kBlock <= end;
        sum += whole ? blocks[row / kBlock] : changes[row];
        row += whole ? kBlock : 1;
      }
      sums[next] = sum;
    }
    for (const std::uint32_t i : grid.leaving[column]) add(i, -values[i]);
  }
}

}  // namespace censtau::core
