#include "core/support/invariant_sum.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <limits>

namespace censtau::core {
namespace {

// The accumulators are independent, so that the loops vectorise.
constexpr std::size_t kAccumulators = 4;
using Accumulators = std::array<double, kAccumulators>;

template <class Visit>
void for_each_interleaved(std::span<const double> terms, Visit visit) {
  const std::size_t whole = terms.size() / kAccumulators * kAccumulators;
  for (std::size_t i = 0; i < whole; i += kAccumulators) {
    for (std::size_t slot = 0; slot < kAccumulators; ++slot) visit(slot, terms[i + slot]);
  }
  for (std::size_t i = whole; i < terms.size(); ++i) visit(0, terms[i]);
}

double total(const Accumulators& sums) { return (sums[0] + sums[1]) + (sums[2] + sums[3]); }

}  // namespace

// Floating-point addition depends on order only because it rounds. (term + M) - M rounds a term to
// a multiple of M's last place, and M = 1.5 * 2^k keeps one exponent whatever the term's sign. With
// k above the largest term's exponent by log2(n) + 1 bits of headroom, every partial sum of these
// coarse parts is exact. The remainders are summed in the same way on a finer grid, and what lies
// below that is dropped. Both grids depend only on n and the largest term.
double invariant_sum(std::span<const double> terms) {
  Accumulators largest{};
  for_each_interleaved(terms, [&](std::size_t slot, double term) {
    largest[slot] = std::max(largest[slot], std::abs(term));
  });
  const double bound = *std::max_element(largest.begin(), largest.end());
  if (!std::isfinite(bound)) return std::numeric_limits<double>::quiet_NaN();
  int exponent = 0;
  std::frexp(bound, &exponent);
  const int headroom = static_cast<int>(std::bit_width(terms.size())) + 1;
  const double coarse_grid = std::ldexp(1.5, exponent + headroom);
  const double fine_grid = std::ldexp(coarse_grid, headroom - 52);

  Accumulators coarse{};
  Accumulators fine{};
  for_each_interleaved(terms, [&](std::size_t slot, double term) {
    const double high = (term + coarse_grid) - coarse_grid;
    coarse[slot] += high;
    fine[slot] += ((term - high) + fine_grid) - fine_grid;
  });
  return total(coarse) + total(fine);
}

double squared_deviations(std::span<double> values) {
  const double mean = invariant_sum(values) / static_cast<double>(values.size());
  for (double& value : values) value = (value - mean) * (value - mean);
  return invariant_sum(values);
}

}  // namespace censtau::core
