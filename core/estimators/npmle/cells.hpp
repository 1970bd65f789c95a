// Observations as rectangles on a grid of cells, and their maximal intersections: the only places
// where a maximum-likelihood estimate can put mass.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/shared/order.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

/// Cells `first` to `last` of one axis.
struct CellRange {
  std::uint32_t first;
  std::uint32_t last;

  [[nodiscard]] bool holds(std::uint32_t cell) const { return first <= cell && cell <= last; }
};

struct Cell {
  std::uint32_t x;
  std::uint32_t y;

  auto operator<=>(const Cell&) const = default;
};

/// The observations, grouped by the column of one of their ends.
class ByColumn {
 public:
  ByColumn() = default;
  ByColumn(std::span<const CellRange> ranges, std::uint32_t CellRange::*end, std::uint32_t columns);

  std::span<const std::uint32_t> operator[](std::uint32_t column) const {
    return std::span(observations_).subspan(starts_[column], starts_[column + 1] - starts_[column]);
  }

 private:
  std::vector<std::uint32_t> starts_;
  std::vector<std::uint32_t> observations_;
};

/// A cell of an axis is one of Turnbull's intervals: from a left end to the next right end, with no
/// end between. Every observation holds at least one.
struct CellGrid {
  CellGrid(std::span<const shared::Rank> x_ranks, std::span<const shared::Rank> y_ranks);

  [[nodiscard]] std::size_t size() const { return x.size(); }

  std::uint32_t columns = 0;
  std::uint32_t rows = 0;
  std::vector<CellRange> x;
  std::vector<CellRange> y;
  /// For each column, these list the observations that begin in it and those that end in it.
  ByColumn entering;
  ByColumn leaving;
};

/// One cell of each maximal intersection, in order. Fails if there are more than `limit`.
std::vector<Cell> maximal_intersections(const CellGrid& grid, std::size_t limit, Workers& workers);

/// Chooses a few candidates so that every observation holds one, and so starts with a likelihood
/// above 0.
std::vector<std::uint32_t> cover(const CellGrid& grid, std::span<const Cell> candidates);

/// For each of the ordered cells, the sum of `values` over the observations that hold it.
void sum_over_observations(const CellGrid& grid, std::span<const double> values,
                           std::span<const Cell> cells, std::span<double> sums);

/// Whether every observation of a time is the same, as those of y are in a fit of x alone.
bool is_constant(std::span<const shared::Rank> ranks);

/// Refuses a job too large for the NPMLE.
[[noreturn]] void refuse_npmle(const std::string& what);

}  // namespace censtau::core
