#include "cuda/kernels/planes.hpp"

#include <type_traits>

#include "cuda/kernels/launch.cuh"

namespace censtau::cuda {
namespace {

__global__ void __launch_bounds__(kBlock) plane_kernel(PlaneChunk chunk, const std::int16_t* low,
                                                       const std::int16_t* high, PlaneSide side) {
  const std::size_t item = thread_index();
  if (item >= side.columns * chunk.words()) return;
  const std::size_t n = chunk.subjects;
  const std::size_t column = item / chunk.words() * n;
  const std::size_t i = chunk.first + item % chunk.words() / chunk.run();
  const std::size_t passed = item % chunk.run() * 32;
  // Opposite subjects would meet twice in half a circle.
  const bool skips_opposite = !chunk.per_subject && 2 * chunk.reach == n && i >= chunk.reach;
  const std::size_t bits = smaller(32, chunk.reach - (skips_opposite ? 1 : 0) - passed);
  PlaneWord word{0, 0};
  for (unsigned bit = 0; bit < bits; ++bit) {
    const std::size_t unwrapped = i + passed + bit + 1;
    const std::size_t j = unwrapped < n ? unwrapped : unwrapped - n;
    const bool before = high[column + i] < low[column + j];
    word.before |= static_cast<unsigned>(before) << bit;
    word.ordered |= static_cast<unsigned>(before || high[column + j] < low[column + i]) << bit;
  }
  side.words[item] = word;
}

// A block takes kSide x kSide cells, and each thread kEach x kEach of them, so that one shared load
// serves two products.
constexpr unsigned kThreadsAcross = 16;
constexpr unsigned kEach = 2;
constexpr unsigned kSide = kThreadsAcross * kEach;
constexpr unsigned kStep = 32;
constexpr unsigned kPaddedStep = kStep + 1;  // Neighbouring columns then use different banks.
constexpr std::size_t kTotalledRun = 1024;

/// Copies words `start` to `end` of kSide columns into shared memory, with zeros beyond them.
__device__ void stage_words(PlaneWord* staged, PlaneSide side, std::size_t first_column,
                            std::size_t words, std::size_t start, std::size_t end) {
  for (unsigned e = threadIdx.x; e < kSide * kStep; e += kBlock) {
    const std::size_t column = first_column + e / kStep;
    const std::size_t w = start + e % kStep;
    staged[e / kStep * kPaddedStep + e % kStep] =
        column < side.columns && w < end ? side.words[column * words + w] : PlaneWord{0, 0};
  }
}

/// A block counts `run` words: one subject's, or a share of the totals.
template <class Count>
__global__ void __launch_bounds__(kBlock)
    product_kernel(PlaneChunk chunk, PlaneSide down, PlaneSide across, std::size_t run,
                   PlaneOutput<Count> output) {
  const std::size_t blocks_across = divide_up(across.columns, kSide);
  const std::size_t blocks = blocks_across * divide_up(down.columns, kSide);
  const std::size_t part = blockIdx.x / blocks;
  const std::size_t top = blockIdx.x % blocks / blocks_across * kSide;
  const std::size_t left = blockIdx.x % blocks_across * kSide;
  if (output.upper && top > left) return;
  auto* xs = reinterpret_cast<PlaneWord*>(shared_bytes);
  PlaneWord* ys = xs + kSide * kPaddedStep;
  const auto row_of = [](unsigned k) {
    return threadIdx.x / kThreadsAcross + k / kEach * kThreadsAcross;
  };
  const auto column_of = [](unsigned k) {
    return threadIdx.x % kThreadsAcross + k % kEach * kThreadsAcross;
  };

  unsigned ordered[kEach * kEach] = {};
  unsigned discordant[kEach * kEach] = {};
  const std::size_t end = smaller((part + 1) * run, chunk.words());
  for (std::size_t start = part * run; start < end; start += kStep) {
    stage_words(xs, down, top, chunk.words(), start, end);
    stage_words(ys, across, left, chunk.words(), start, end);
    __syncthreads();
    const auto size = static_cast<unsigned>(smaller(kStep, end - start));
    for (unsigned w = 0; w < size; ++w) {
#pragma unroll
      for (unsigned k = 0; k < kEach * kEach; ++k) {
        const PlaneWord x = xs[row_of(k) * kPaddedStep + w];
        const PlaneWord y = ys[column_of(k) * kPaddedStep + w];
        ordered[k] += __popc(x.ordered & y.ordered);
        discordant[k] += __popc((x.before ^ y.before) & x.ordered & y.ordered);
      }
    }
    __syncthreads();
  }
#pragma unroll
  for (unsigned k = 0; k < kEach * kEach; ++k) {
    if (top + row_of(k) >= down.columns || left + column_of(k) >= across.columns) continue;
    const std::size_t cell =
        ((top + row_of(k)) * across.columns + left + column_of(k)) * output.stride;
    if constexpr (std::is_same_v<Count, std::uint32_t>) {
      atomicAdd(&output.ordered[cell], ordered[k]);
      atomicAdd(&output.discordant[cell], discordant[k]);
    } else {
      output.ordered[cell + chunk.first + part] = static_cast<Count>(ordered[k]);
      output.discordant[cell + chunk.first + part] = static_cast<Count>(discordant[k]);
    }
  }
}

template <class Count>
void launch_product(const Stream& stream, PlaneChunk chunk, PlaneSide down, PlaneSide across,
                    std::size_t run, PlaneOutput<Count> output) {
  launch(stream,
         {divide_up(down.columns, kSide) * divide_up(across.columns, kSide) *
              divide_up(chunk.words(), run),
          kBlock, sizeof(PlaneWord) * 2 * kSide * kPaddedStep},
         product_kernel<Count>, chunk, down, across, run, output);
}

}  // namespace

void make_planes(const Stream& stream, PlaneChunk chunk, const std::int16_t* low,
                 const std::int16_t* high, PlaneSide side) {
  launch(stream, cover(side.columns * chunk.words()), plane_kernel, chunk, low, high, side);
}

void count_bits(const Stream& stream, PlaneChunk chunk, PlaneSide down, PlaneSide across,
                PlaneOutput<std::uint32_t> totals) {
  launch_product(stream, chunk, down, across, kTotalledRun, totals);
}

void count_bits(const Stream& stream, PlaneChunk chunk, PlaneSide down, PlaneSide across,
                PlaneOutput<std::uint16_t> by_subject) {
  launch_product(stream, chunk, down, across, chunk.run(), by_subject);
}

}  // namespace censtau::cuda
