#include "core/estimators/npmle/incidence.hpp"

#include <algorithm>
#include <numeric>

namespace censtau::core {

Incidence::Incidence(const CellGrid& grid, std::span<const Cell> cells) : cells_(cells.size()) {
  constexpr std::size_t kMostRuns = 60'000'000;
  std::vector<std::uint32_t> before_column(grid.columns + 1);
  for (const Cell cell : cells) ++before_column[cell.x + 1];
  std::partial_sum(before_column.begin(), before_column.end(), before_column.begin());
  std::vector<std::uint32_t> edges(cells.size() + 2);
  starts_.reserve(grid.size() + 1);
  runs_.reserve(grid.size());
  for (std::size_t i = 0; i < grid.size(); ++i) {
    const CellRange y = grid.y[i];
    const std::uint32_t end = before_column[grid.x[i].last + 1];
    std::uint32_t c = before_column[grid.x[i].first];
    std::size_t count = 0;
    if (y.first == 0 && y.last + 1 == grid.rows && c < end) edges[count++] = std::exchange(c, end);
    // A run begins or ends wherever being inside the rectangle changes. An odd count means that a
    // run is open, so the exclusive or keeps just those edges, with no branch. The unsigned
    // subtraction wraps below y.first, so one comparison tests both ends.
    for (; c < end; ++c) {
      edges[count] = c;
      count += (cells[c].y - y.first <= y.last - y.first ? 1 : 0) ^ (count & 1);
    }
    edges[count] = end;
    for (std::size_t e = 0; e < count; e += 2) runs_.push_back({edges[e], edges[e + 1]});
    starts_.push_back(runs_.size());
    if (runs_.size() > kMostRuns) refuse_npmle("the NPMLE's support is too large to hold");
  }
}

std::vector<double> Incidence::times(std::span<const double> by_cell) const {
  std::vector<double> before(cells_ + 1, 0.0);
  std::partial_sum(by_cell.begin(), by_cell.end(), before.begin() + 1);
  std::vector<double> sums(starts_.size() - 1, 0.0);
  for (std::size_t i = 0; i < sums.size(); ++i) {
    double sum = 0;
    for (const Run run : runs(i)) sum += before[run.end] - before[run.begin];
    sums[i] = sum;
  }
  return sums;
}

std::vector<double> Incidence::transposed_times(std::span<const double> by_observation) const {
  std::vector<double> sums(cells_ + 1, 0.0);
  for (std::size_t i = 0; i < by_observation.size(); ++i) {
    for (const Run run : runs(i)) {
      sums[run.begin] += by_observation[i];
      sums[run.end] -= by_observation[i];
    }
  }
  sums.pop_back();
  std::partial_sum(sums.begin(), sums.end(), sums.begin());
  return sums;
}

// Each pair of an observation's runs adds its value to a rectangular block of the result. The block
// is marked at its four corners, and prefix sums in both directions fill it in.
Matrix Incidence::gram(std::span<const double> by_observation) const {
  Matrix corners(cells_ + 1, cells_ + 1);
  for (std::size_t i = 0; i < by_observation.size(); ++i) {
    const double value = by_observation[i];
    const std::span<const Run> observation_runs = runs(i);
    for (std::size_t a = 0; a < observation_runs.size(); ++a) {
      double* top = corners.row(observation_runs[a].begin);
      double* bottom = corners.row(observation_runs[a].end);
      for (const Run run : observation_runs.first(a + 1)) {
        top[run.begin] += value;
        top[run.end] -= value;
        bottom[run.begin] -= value;
        bottom[run.end] += value;
      }
    }
  }
  Matrix lower(cells_, cells_);
  std::vector<double> above(cells_, 0.0);
  for (std::size_t r = 0; r < cells_; ++r) {
    for (std::size_t c = 0; c < cells_; ++c) above[c] += corners(r, c);
    std::partial_sum(above.data(), above.data() + r + 1, lower.row(r));
  }
  return lower;
}

}  // namespace censtau::core
