#include "core/data/time_unit.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace censtau::core {

double half_step(const Times& time) {
  std::vector<double> ends;
  for (std::size_t i = 0; i < time.size(); ++i) {
    for (const double end : {time.stated_left(i), time.stated_right(i)}) {
      if (std::isfinite(end)) ends.push_back(end);
    }
  }
  const std::size_t strays = ends.size() / 20;
  const auto fractions =
      std::ranges::count_if(ends, [](double end) { return end != std::floor(end); });
  if (static_cast<std::size_t>(fractions) <= strays) return 0.5;

  // List each step between neighbouring values, with the number of ends at the rarer of the two.
  std::sort(ends.begin(), ends.end());
  std::vector<std::pair<double, std::size_t>> steps;
  std::size_t before = 0;
  for (std::size_t begin = 0, end = 0; begin < ends.size(); begin = end) {
    while (++end < ends.size() && ends[end] == ends[begin]) {
    }
    if (begin > 0) steps.emplace_back(ends[begin] - ends[begin - 1], std::min(before, end - begin));
    before = end - begin;
  }
  std::sort(steps.begin(), steps.end());
  std::size_t passed = 0;
  for (const auto& [step, count] : steps) {
    if ((passed += count) > strays) return std::min(1.0, step) / 2;
  }
  return steps.empty() ? 0.5 : std::min(1.0, steps.back().first) / 2;
}

}  // namespace censtau::core
