// CUB's sort, on the call's stream. It is slow to compile, so it stands apart.
#pragma once

#include <bit>
#include <cstdint>

#include "cuda/memory.hpp"

namespace censtau::cuda {

inline int bits_for(std::uint64_t largest) { return static_cast<int>(std::bit_width(largest)); }

/// Sorts stably by the keys' lowest `bits` bits. It takes one pass for every eight bits.
void sort_by_key(const Stream& stream, std::size_t count, std::uint64_t* keys,
                 std::uint32_t* values, int bits);

/// CUB's algorithms are called twice: for the size of their scratch memory, and then to run.
template <class Algorithm>
void with_scratch(const Stream& stream, std::size_t count, const char* doing, Algorithm algorithm) {
  if (count > INT32_MAX) check(cudaErrorInvalidValue, doing);
  std::size_t bytes = 0;
  check(algorithm(nullptr, bytes, static_cast<int>(count)), doing);
  const DeviceBytes scratch = allocate(stream, bytes + 1);
  check(algorithm(scratch.get(), bytes, static_cast<int>(count)), doing);
}

}  // namespace censtau::cuda
