#include "cuda/kernels/pairs.hpp"

#include <type_traits>

#include "cuda/kernels/launch.cuh"

namespace censtau::cuda {
namespace {

using shared::Rank;

struct __align__(16) Subject {
  Rank x;
  Rank y;
};

// Each warp keeps a few subjects in registers, so one shared load serves several comparisons.
constexpr unsigned kRowsPerWarp = 4;
constexpr unsigned kRowsPerBlock = kBlock / kWarp * kRowsPerWarp;
constexpr unsigned kTile = 1024;

/// A block takes kRowsPerBlock subjects of one pair of times against everyone, and a warp's lanes
/// share out each tile. Mass is unsigned for counts and double for weights, whose sums are exact.
template <class Mass>
__global__ void __launch_bounds__(kBlock)
    compare_kernel(RankedTimes times, const core::TimePair* pairs, PairOutput output) {
  constexpr bool kWeighted = std::is_same_v<Mass, double>;
  auto* tile = reinterpret_cast<Subject*>(shared_bytes);
  auto* tile_weights = reinterpret_cast<double*>(tile + kTile);
  const std::size_t n = times.subjects;
  const std::size_t blocks_per_pair = divide_up(n, kRowsPerBlock);
  const std::size_t pair = blockIdx.x / blocks_per_pair;
  const std::size_t first =
      blockIdx.x % blocks_per_pair * kRowsPerBlock + threadIdx.x / kWarp * kRowsPerWarp;
  const unsigned lane = threadIdx.x % kWarp;
  const Rank* x = times.ranks + pairs[pair].x * n;
  const Rank* y = times.ranks + pairs[pair].y * n;

  Subject row_subjects[kRowsPerWarp];
  Mass concordant[kRowsPerWarp] = {};
  Mass discordant[kRowsPerWarp] = {};
#pragma unroll
  for (unsigned k = 0; k < kRowsPerWarp; ++k) {
    row_subjects[k] = {x[smaller(first + k, n - 1)], y[smaller(first + k, n - 1)]};
  }
  for (std::size_t start = 0; start < n; start += kTile) {
    const auto size = static_cast<unsigned>(smaller(kTile, n - start));
    for (unsigned j = threadIdx.x; j < size; j += kBlock) {
      tile[j] = {x[start + j], y[start + j]};
      if constexpr (kWeighted) tile_weights[j] = times.weights[start + j];
    }
    __syncthreads();
    for (unsigned j = lane; j < size; j += kWarp) {
      const Subject other = tile[j];
      Mass mass = 1;
      if constexpr (kWeighted) mass = tile_weights[j];
#pragma unroll
      for (unsigned k = 0; k < kRowsPerWarp; ++k) {
        const int product =
            shared::order(row_subjects[k].x, other.x) * shared::order(row_subjects[k].y, other.y);
        if (product > 0) concordant[k] += mass;
        if (product < 0) discordant[k] += mass;
      }
    }
    __syncthreads();
  }

  unsigned long long totals[2] = {};
#pragma unroll
  for (unsigned k = 0; k < kRowsPerWarp; ++k) {
    const Mass sums[2] = {warp_sum(concordant[k]), warp_sum(discordant[k])};
    if (lane != 0 || first + k >= n) continue;
#pragma unroll
    for (unsigned side = 0; side < 2; ++side) {
      output.by_subject[(2 * pair + side) * n + first + k] = sums[side];
      if constexpr (!kWeighted) totals[side] += sums[side];
    }
  }
  if (!kWeighted && lane == 0) {
    atomicAdd(&output.totals[2 * pair], totals[0]);
    atomicAdd(&output.totals[2 * pair + 1], totals[1]);
  }
}

constexpr unsigned kScoreRows = 64;

/// A thread takes one column of kScoreRows rows, so a warp's stores are contiguous.
__global__ void __launch_bounds__(kBlock)
    score_kernel(const Rank* x, const Rank* y, core::Tile tile, std::int8_t* scores) {
  auto* rows = reinterpret_cast<Subject*>(shared_bytes);
  const std::size_t blocks_across = divide_up(tile.columns, kBlock);
  const std::size_t top = blockIdx.x / blocks_across * kScoreRows;
  const std::size_t column = blockIdx.x % blocks_across * kBlock + threadIdx.x;
  const std::size_t count = smaller(kScoreRows, tile.rows - top);
  const std::size_t first = tile.first_row + top;
  if (threadIdx.x < count) rows[threadIdx.x] = {x[first + threadIdx.x], y[first + threadIdx.x]};
  __syncthreads();
  if (column >= tile.columns) return;
  const std::size_t j = tile.first_column + column;
  const Subject column_subject{x[j], y[j]};
  for (std::size_t r = 0; r < count; ++r) {
    scores[(top + r) * tile.columns + column] =
        first + r == j
            ? shared::kTiedScore
            : shared::pair_score(rows[r].x, rows[r].y, column_subject.x, column_subject.y);
  }
}

}  // namespace

void compare_pairs(const Stream& stream, RankedTimes times, const core::TimePair* pairs,
                   std::size_t pair_count, PairOutput output) {
  const bool weighted = times.weights != nullptr;
  launch(stream,
         {divide_up(times.subjects, kRowsPerBlock) * pair_count, kBlock,
          kTile * (sizeof(Subject) + (weighted ? sizeof(double) : 0))},
         weighted ? compare_kernel<double> : compare_kernel<unsigned>, times, pairs, output);
}

void write_scores(const Stream& stream, const Rank* x, const Rank* y, core::Tile tile,
                  std::int8_t* scores) {
  launch(stream,
         {divide_up(tile.rows, kScoreRows) * divide_up(tile.columns, kBlock), kBlock,
          kScoreRows * sizeof(Subject)},
         score_kernel, x, y, tile, scores);
}

cudaError_t find_kernels() {
  cudaFuncAttributes attributes{};
  return cudaFuncGetAttributes(&attributes, reinterpret_cast<const void*>(score_kernel));
}

}  // namespace censtau::cuda
