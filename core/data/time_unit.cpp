#include "core/data/time_unit.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/data/key_sort.hpp"

namespace censtau::core {

double half_step(const Times& time, const Frequencies& frequencies) {
  // The ends are numbered with each row's left end before its right.
  const auto value_of = [&](std::uint32_t end) {
    return end % 2 == 0 ? time.stated_left(end / 2) : time.stated_right(end / 2);
  };
  std::size_t finite = 0;
  std::size_t fractions = 0;
  for (std::uint32_t end = 0; end < 2 * time.size(); ++end) {
    const double value = value_of(end);
    finite += std::isfinite(value) ? frequencies[end / 2] : 0;
    fractions += value != std::floor(value) ? frequencies[end / 2] : 0;
  }
  const std::size_t strays = finite / 20;
  if (fractions <= strays) return 0.5;

  // List each step between neighbouring values, with the number of ends at the rarer of the two.
  const SortedItems ends =
      sort_by_key(2 * time.size(), [&](std::uint32_t end) { return ordered_key(value_of(end)); });
  std::vector<std::pair<double, std::size_t>> steps;
  double value_before = -kInfinity;
  std::size_t count_before = 0;
  for (std::size_t p = 0; p < ends.size();) {
    const double value = value_of(ends.item(p));
    std::size_t count = 0;
    do {
      count += frequencies[ends.item(p) / 2];
    } while (++p < ends.size() && ends.repeats(p));
    if (std::isfinite(value) && std::isfinite(value_before))
      steps.emplace_back(value - value_before, std::min(count_before, count));
    value_before = value;
    count_before = count;
  }
  std::sort(steps.begin(), steps.end());
  std::size_t passed = 0;
  for (const auto& [step, count] : steps) {
    if ((passed += count) > strays) return std::min(1.0, step) / 2;
  }
  return steps.empty() ? 0.5 : std::min(1.0, steps.back().first) / 2;
}

}  // namespace censtau::core
