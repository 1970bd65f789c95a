// CUB's sorts and scans, on the call's stream. They are slow to compile, so they stand apart.
#pragma once

#include <bit>
#include <cstdint>

#include "cuda/memory.hpp"

namespace censtau::cuda {

inline int bits_for(std::uint64_t largest) { return static_cast<int>(std::bit_width(largest)); }

/// Sorts stably by the keys' lowest `bits` bits. It takes one pass for every eight bits.
void sort_by_key(const Stream& stream, std::size_t count, std::uint64_t* keys,
                 std::uint32_t* values, int bits);

/// Replaces each value by the sum of those before it. The sums may wrap round, which leaves their
/// differences correct.
void scan(const Stream& stream, std::size_t count, std::uint32_t* values);
void scan(const Stream& stream, std::size_t count, std::uint64_t* values);

}  // namespace censtau::cuda
