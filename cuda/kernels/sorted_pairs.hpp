// The pair sums of large samples, in O(n log n).
#pragma once

#include "cuda/kernels/pairs.hpp"

namespace censtau::cuda {

/// A time's orders take this many entries a subject: upwards and downwards, the subjects in order
/// and how many are before each.
inline constexpr std::size_t kOrderEntries = 4;

void order_time(const Stream& stream, std::size_t n, const shared::Rank* ranks,
                std::uint32_t* orders);

/// What compare_pairs gives. `orders` has room for each time, and holds those of the pairs' x. One
/// round of one pair is `round` of work.
void count_by_sorting(const Stream& stream, RankedTimes times, const std::uint32_t* orders,
                      const core::TimePair* pairs, std::size_t pair_count, const core::Work& round,
                      PairOutput output);

}  // namespace censtau::cuda
