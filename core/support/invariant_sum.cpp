#include "core/support/invariant_sum.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <limits>

namespace censtau::core {
namespace {

// Independent accumulators, so that the loops vectorise.
constexpr std::size_t kWays = 4;
using Ways = std::array<double, kWays>;

template <class Visit>
void in_ways(std::span<const double> terms, Visit visit) {
  const std::size_t whole = terms.size() / kWays * kWays;
  for (std::size_t i = 0; i < whole; i += kWays) {
    for (std::size_t way = 0; way < kWays; ++way) visit(way, terms[i + way]);
  }
  for (std::size_t i = whole; i < terms.size(); ++i) visit(0, terms[i]);
}

double total(const Ways& ways) { return (ways[0] + ways[1]) + (ways[2] + ways[3]); }

}  // namespace

// Each term is cut into a coarse and a fine part, on grids wide enough for every partial sum of
// such parts to be exact.
double invariant_sum(std::span<const double> terms) {
  Ways largest{};
  in_ways(terms, [&](std::size_t way, double term) {
    largest[way] = std::max(largest[way], std::abs(term));
  });
  const double bound = *std::max_element(largest.begin(), largest.end());
  if (!std::isfinite(bound)) return std::numeric_limits<double>::quiet_NaN();
  int exponent = 0;
  std::frexp(bound, &exponent);
  const int headroom = static_cast<int>(std::bit_width(terms.size())) + 1;
  const double coarse_grid = std::ldexp(1.5, exponent + headroom);
  const double fine_grid = std::ldexp(coarse_grid, headroom - 52);

  Ways coarse{};
  Ways fine{};
  in_ways(terms, [&](std::size_t way, double term) {
    const double high = (term + coarse_grid) - coarse_grid;
    coarse[way] += high;
    fine[way] += ((term - high) + fine_grid) - fine_grid;
  });
  return total(coarse) + total(fine);
}

double squared_deviations(std::span<double> values) {
  const double mean = invariant_sum(values) / static_cast<double>(values.size());
  for (double& value : values) value = (value - mean) * (value - mean);
  return invariant_sum(values);
}

}  // namespace censtau::core
