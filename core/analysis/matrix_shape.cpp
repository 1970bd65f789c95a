#include "core/analysis/matrix_shape.hpp"

#include <array>
#include <map>
#include <set>

#include "core/support/failure.hpp"

namespace censtau::core {

MatrixShape::MatrixShape(const Cohort& cohort)
    : rows(cohort.times.size() - cohort.against),
      first_column(cohort.against > 0 ? rows : 0),
      columns(cohort.times.size() - first_column),
      cohort_(cohort) {
  require_argument(cohort.times.size() >= 2, "a matrix needs at least 2 times");
}

std::vector<TimePair> MatrixShape::pairs(std::size_t first, std::size_t count) const {
  std::vector<TimePair> listed;
  for (std::size_t x = 0; x < rows && listed.size() < count; ++x) {
    const std::size_t start = square() ? x + 1 : first_column;
    const std::size_t skipped = std::min(first, first_column + columns - start);
    first -= skipped;
    for (std::size_t y = start + skipped; y < first_column + columns && listed.size() < count; ++y)
      listed.push_back({x, y});
  }
  return listed;
}

std::vector<TimePair> MatrixShape::deciding() const {
  if (!wide()) return pairs(0, size());
  const std::size_t times = cohort_.times.size();
  std::vector<TimePair> listed;
  std::map<std::array<bool, 6>, std::array<std::size_t, 2>> first_and_last;
  for (std::size_t t = 0; t < times; ++t) {
    if (square() && t > 0) listed.push_back({t - 1, t});
    if (!square()) listed.push_back(t < rows ? TimePair{t, first_column} : TimePair{0, t});
    const censtau_censoring_counts& counts = cohort_.times[t].censoring();
    const std::array kind{counts.exact > 0, counts.left > 0,           counts.interval > 0,
                          counts.right > 0, cohort_.times[t].closed(), t < rows};
    first_and_last.try_emplace(kind, std::array{t, t}).first->second[1] = t;
  }
  // The first and the last time of each kind stand for it, so that a kind is also paired with
  // itself.
  std::set<std::size_t> representatives;
  for (const auto& [kind, ends] : first_and_last) representatives.insert(ends.begin(), ends.end());
  for (const std::size_t x : representatives) {
    for (const std::size_t y : representatives) {
      if (x < y && x < rows && y >= first_column) listed.push_back({x, y});
    }
  }
  return listed;
}

}  // namespace censtau::core
