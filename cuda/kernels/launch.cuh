#pragma once

#include <cuda_runtime.h>

#include <cstddef>
#include <cstdint>

#include "cuda/memory.hpp"

namespace censtau::cuda {

inline constexpr unsigned kWarp = 32;
inline constexpr unsigned kBlock = 256;
inline constexpr unsigned kFullWarp = 0xFFFFFFFF;

/// The block's dynamic shared memory.
extern __shared__ __align__(16) unsigned char shared_bytes[];

constexpr __host__ __device__ std::size_t divide_up(std::size_t count, std::size_t each) {
  return (count + each - 1) / each;
}

constexpr __host__ __device__ std::size_t smaller(std::size_t a, std::size_t b) {
  return a < b ? a : b;
}

struct Geometry {
  std::size_t blocks;
  unsigned threads = kBlock;
  std::size_t shared_size = 0;
};

/// Returns enough blocks to give each item a thread.
inline Geometry cover(std::size_t items, unsigned threads = kBlock) {
  return {divide_up(items, threads), threads};
}

template <class... Parameters, class... Arguments>
void launch(const Stream& stream, Geometry geometry, void (*kernel)(Parameters...),
            Arguments... arguments) {
  if (geometry.blocks == 0) return;
  if (geometry.blocks > INT32_MAX) check(cudaErrorInvalidConfiguration, "launching a kernel");
  cudaLaunchConfig_t config{};
  config.gridDim = dim3(static_cast<unsigned>(geometry.blocks));
  config.blockDim = dim3(geometry.threads);
  config.dynamicSmemBytes = geometry.shared_size;
  config.stream = stream.get();
  check(cudaLaunchKernelEx(&config, kernel, arguments...), "launching a kernel");
}

__device__ inline std::size_t thread_index() {
  return std::size_t{blockIdx.x} * blockDim.x + threadIdx.x;
}

/// Returns the sum over the warp in its first lane. Every lane must call it.
template <class T>
__device__ T warp_sum(T value) {
  for (unsigned offset = kWarp / 2; offset > 0; offset /= 2) {
    value += __shfl_down_sync(kFullWarp, value, offset);
  }
  return value;
}

/// Returns how many of the sorted keys are strictly below `key`.
template <class Key>
__device__ std::size_t count_below(const Key* sorted, std::size_t size, Key key) {
  std::size_t low = 0;
  for (std::size_t high = size; low < high;) {
    const std::size_t middle = low + (high - low) / 2;
    if (sorted[middle] < key) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

/// A thread's place in a launch over items and replicates. Neighbouring threads take neighbouring
/// replicates of one item, so a warp follows one path and its accesses coalesce.
struct LanePlace {
  __device__ explicit LanePlace(std::size_t lanes)
      : item(thread_index() / lanes), lane(thread_index() - item * lanes) {}

  std::size_t item;
  std::size_t lane;
};

/// One replicate's view of rows that hold a value for each.
template <class T>
struct Strided {
  T* first;
  std::size_t stride;

  __host__ __device__ T& operator[](std::size_t row) const { return first[row * stride]; }
};

}  // namespace censtau::cuda
