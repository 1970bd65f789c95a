// Loops and reductions that the threads of one block share.
#pragma once

#include "cuda/kernels/launch.cuh"

namespace censtau::cuda {

/// Each loop has a barrier at both ends. The first lets every thread finish reading what the loop
/// may write. The block has kBlock threads, and its shared memory begins with kFoldBytes for
/// fold().
struct BlockLoops {
  static constexpr std::size_t kFoldBytes = kBlock / kWarp * sizeof(double);

  template <class Visit>
  __device__ static void for_each(std::size_t count, Visit visit) {
    __syncthreads();
    for (unsigned i = threadIdx.x; i < count; i += kBlock) visit(i);
    __syncthreads();
  }

  /// Returns the base-2 logarithm of the number of threads that share a row. It is the most, from
  /// a quarter of a warp to a whole one, that leave fewer than a quarter of a warp idle.
  __device__ static unsigned log_width(std::size_t columns) {
    const std::size_t quarters = divide_up(columns, kWarp / 4);
    return quarters % 4 == 0 ? 5 : quarters % 2 == 0 ? 4 : 3;
  }

  /// Neighbouring threads take neighbouring columns, and no index needs a division.
  template <class Visit>
  __device__ static void for_each(std::size_t rows, std::size_t columns, Visit visit) {
    const unsigned shift = log_width(columns);
    const unsigned width = 1U << shift;
    __syncthreads();
    for (unsigned row = threadIdx.x >> shift; row < rows; row += kBlock >> shift) {
      for (unsigned column = threadIdx.x & (width - 1); column < columns; column += width)
        visit(row, column);
    }
    __syncthreads();
  }

  /// Combines the threads' values in a fixed order, and gives every thread the result.
  template <class Combine>
  __device__ static double fold(double value, Combine combine) {
    auto* by_warp = reinterpret_cast<double*>(shared_bytes);
    for (unsigned offset = kWarp / 2; offset > 0; offset /= 2)
      value = combine(value, __shfl_down_sync(kFullWarp, value, offset));
    if (threadIdx.x % kWarp == 0) by_warp[threadIdx.x / kWarp] = value;
    __syncthreads();
    value = by_warp[0];
    for (unsigned warp = 1; warp < kBlock / kWarp; ++warp) value = combine(value, by_warp[warp]);
    __syncthreads();
    return value;
  }

  __device__ static double sum(double value) {
    return fold(value, [](double a, double b) { return a + b; });
  }
};

}  // namespace censtau::cuda
