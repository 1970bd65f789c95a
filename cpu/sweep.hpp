// One pass along x, which gives each subject its pairs with the subjects before it, or after it.
#pragma once

#include <censtau/censtau.h>

#include <cstdint>
#include <span>

#include "cpu/sorted_time.hpp"

namespace censtau::cpu {

struct Pass {
  const SortedTime& x;
  const SortedTime& y;
  /// Forward goes up by_left and meets the subjects before; backward comes down by_right.
  bool forward;
  /// The steps of the pass to take; the pieces of a pass are independent.
  std::size_t begin;
  std::size_t end;
};

template <class Mass>
struct Met {
  Mass concordant;
  Mass discordant;
};

/// Returns the numbers of pairs met. `by_subject` may be null.
Met<std::uint64_t> count_pass(censtau_simd simd, const Pass& pass, Met<std::uint32_t>* by_subject);

struct Ascents {
  std::uint64_t pairs;  // In which the later subject has the higher rank.
  std::uint64_t rank_sum;
};

/// Among `subjects`, in their order, where `ranks` is a permutation.
Ascents count_ascents(censtau_simd simd, std::span<const std::uint32_t> subjects,
                      std::span<const std::uint32_t> ranks);

void weigh_pass(const Pass& pass, std::span<const double> weights, Met<double>* by_subject);

}  // namespace censtau::cpu
