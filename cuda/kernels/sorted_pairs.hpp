// The pair sums of large samples, in O(n log n).
#pragma once

#include "cuda/kernels/pairs.hpp"

namespace censtau::cuda {

/// A time's orders take this many entries for each subject. For the time and then for its
/// reflection, they hold the subjects in order, and how many are before each subject.
inline constexpr std::size_t kOrderEntries = 4;

void order_time(const Stream& stream, std::size_t n, const shared::Rank* ranks,
                std::uint32_t* orders);

/// Gives the same sums as compare_pairs. `orders` has room for every time, and is filled for those
/// that are some pair's x. `round` is the work of one round for one pair of times.
void count_by_sorting(const Stream& stream, RankedTimes times, const std::uint32_t* orders,
                      const core::TimePair* pairs, std::size_t pair_count, const core::Work& round,
                      PairOutput output);

}  // namespace censtau::cuda
