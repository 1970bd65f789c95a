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
  std::vector<TimePair> some;
  for (std::size_t x = 0; x < rows && some.size() < count; ++x) {
    const std::size_t start = square() ? x + 1 : first_column;
    const std::size_t passed = std::min(first, first_column + columns - start);
    first -= passed;
    for (std::size_t y = start + passed; y < first_column + columns && some.size() < count; ++y)
      some.push_back({x, y});
  }
  return some;
}

std::vector<TimePair> MatrixShape::deciding() const {
  if (!wide()) return pairs(0, size());
  const std::size_t times = cohort_.times.size();
  std::vector<TimePair> some;
  std::map<std::array<bool, 6>, std::array<std::size_t, 2>> first_and_last;
  for (std::size_t t = 0; t < times; ++t) {
    if (square() && t > 0) some.push_back({t - 1, t});
    if (!square()) some.push_back(t < rows ? TimePair{t, first_column} : TimePair{0, t});
    const censtau_censoring_counts& counts = cohort_.times[t].censoring();
    const std::array kind{counts.exact > 0, counts.left > 0,           counts.interval > 0,
                          counts.right > 0, cohort_.times[t].closed(), t < rows};
    first_and_last.try_emplace(kind, std::array{t, t}).first->second[1] = t;
  }
  std::set<std::size_t> typical;
  for (const auto& [kind, ends] : first_and_last) typical.insert(ends.begin(), ends.end());
  for (const std::size_t x : typical) {
    for (const std::size_t y : typical) {
      if (x < y && x < rows && y >= first_column) some.push_back({x, y});
    }
  }
  return some;
}

}  // namespace censtau::core
