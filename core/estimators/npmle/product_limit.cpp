#include "core/estimators/npmle/product_limit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace censtau::core {

std::optional<ProductLimit> fit_product_limit(const CellGrid& grid,
                                              std::span<const double> weights) {
  if (grid.rows > 1) return std::nullopt;
  const std::uint32_t last = grid.columns - 1;
  const auto censored_only_towards = [&](std::uint32_t end) {
    return std::ranges::all_of(grid.x,
                               [&](CellRange x) { return x.first == x.last || x.holds(end); });
  };
  const bool mirrored = !censored_only_towards(last);
  if (mirrored && !censored_only_towards(0)) return std::nullopt;

  std::vector<double> events(grid.columns);
  std::vector<double> beyond(grid.columns);
  for (std::size_t i = 0; i < grid.size(); ++i) {
    const CellRange x = grid.x[i];
    const std::uint32_t first = mirrored ? last - x.last : x.first;
    if (x.first == x.last) events[first] += weights[i];
    if (first > 0) beyond[first - 1] += weights[i];
  }
  std::partial_sum(beyond.rbegin(), beyond.rend(), beyond.rbegin());

  ProductLimit fit{std::vector<double>(grid.columns)};
  double survival = 1;
  for (std::uint32_t k = 0; k < last; ++k) {
    if (events[k] == 0) continue;
    const double at_risk = events[k] + beyond[k];
    fit.masses[k] = survival * (events[k] / at_risk);
    survival *= beyond[k] / at_risk;
    fit.log_likelihood += events[k] * std::log(events[k] / at_risk) +
                          (beyond[k] > 0 ? beyond[k] * std::log(beyond[k] / at_risk) : 0);
  }
  fit.masses[last] = survival;
  if (mirrored) std::ranges::reverse(fit.masses);
  return fit;
}

}  // namespace censtau::core
