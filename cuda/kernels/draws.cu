#include "cuda/kernels/draws.hpp"

#include <cuda_runtime.h>
#include <curand_kernel.h>

#include "core/shared/philox.hpp"
#include "cuda/kernels/algorithms.cuh"
#include "cuda/kernels/launch.cuh"

namespace censtau::cuda {
namespace {

// This many draws pay for setting up the generator, and are few enough for one replicate to fill
// the device.
constexpr std::size_t kDrawsPerThread = 64;

/// Calls `count` with each unit that is drawn in one run of a replicate's draws.
template <class Count>
__device__ void draw_run(std::uint32_t units, std::uint64_t seed, std::uint64_t replicate,
                         std::size_t run, Count count) {
  const std::size_t begin = run * kDrawsPerThread;
  const std::size_t end = smaller(begin + kDrawsPerThread, units);
  curandStatePhilox4_32_10_t state;
  curand_init(seed, shared::subsequence(shared::Purpose::kBootstrap, replicate), begin, &state);
  for (std::size_t draw = begin; draw < end; draw += 4) {
    const uint4 words = curand4(&state);
    count(shared::pick(words.x, units));
    if (draw + 1 < end) count(shared::pick(words.y, units));
    if (draw + 2 < end) count(shared::pick(words.z, units));
    if (draw + 3 < end) count(shared::pick(words.w, units));
  }
}

/// A block tallies `each` neighbouring replicates in shared memory, a byte a unit. The chance that
/// a unit is drawn 256 times is below 1e-500.
template <class Entry>
__global__ void __launch_bounds__(kBlock)
    draw_kernel(std::uint32_t units, core::Replicates replicates, std::size_t each, Entry* out) {
  auto* tally = reinterpret_cast<std::uint32_t*>(shared_bytes);
  const std::size_t words = divide_up(units, 4);
  const std::size_t first = blockIdx.x * each;
  const std::size_t in_block = smaller(each, replicates.count - first);
  for (std::size_t w = threadIdx.x; w < in_block * words; w += kBlock) tally[w] = 0;
  __syncthreads();
  for (std::size_t t = threadIdx.x; t < in_block * divide_up(units, kDrawsPerThread); t += kBlock) {
    std::uint32_t* counts = tally + t % in_block * words;
    draw_run(units, replicates.seed, replicates.first + first + t % in_block, t / in_block,
             [counts](std::uint32_t unit) { atomicAdd(&counts[unit / 4], 1U << unit % 4 * 8); });
  }
  __syncthreads();
  for (std::size_t t = threadIdx.x; t < in_block * units; t += kBlock) {
    const std::size_t unit = t / in_block;
    out[unit * replicates.count + first + t % in_block] =
        static_cast<Entry>(tally[t % in_block * words + unit / 4] >> unit % 4 * 8 & 0xFF);
  }
}

__global__ void __launch_bounds__(kBlock)
    wide_draw_kernel(std::uint32_t units, core::Replicates replicates, std::uint32_t* tally) {
  const LanePlace place(replicates.count);
  if (place.item * kDrawsPerThread >= units) return;
  const Strided<std::uint32_t> lane_tally{tally + place.lane, replicates.count};
  draw_run(units, replicates.seed, replicates.first + place.lane, place.item,
           [lane_tally](std::uint32_t unit) { atomicAdd(&lane_tally[unit], 1U); });
}

/// The multiplicities of the observed data and of a jackknife's replicates.
struct IsKept {
  __device__ std::uint32_t operator()(std::size_t i) const {
    const bool left_out = replicates.scheme == core::Replicates::kLeaveOneOut &&
                          i / replicates.count == replicates.first + i % replicates.count;
    return left_out ? 0 : 1;
  }

  core::Replicates replicates;
};

struct Tallied {
  __device__ std::uint32_t operator()(std::size_t i) const { return tally[i]; }

  const std::uint32_t* tally;
};

__global__ void __launch_bounds__(kBlock)
    impute_kernel(shared::ImputeView view, std::size_t members, std::uint64_t seed,
                  std::size_t first, std::size_t count, shared::Imputed* out) {
  // Neighbouring members often share a row, and so their searches.
  const LanePlace place(members);
  if (place.item >= count) return;
  curandStatePhilox4_32_10_t state;
  curand_init(seed, shared::subsequence(shared::Purpose::kImputation, first + place.item),
              4 * place.lane, &state);
  const uint4 words = curand4(&state);
  out[thread_index()] =
      shared::impute_member(view, place.lane, {{words.x, words.y, words.z, words.w}});
}

}  // namespace

void draw_imputations(const Stream& stream, shared::ImputeView view, std::size_t members,
                      std::uint64_t seed, std::size_t first, std::size_t count,
                      shared::Imputed* out) {
  launch(stream, cover(members * count), impute_kernel, view, members, seed, first, count, out);
}

template <class Entry>
void draw_multiplicities(const Stream& stream, std::size_t units,
                         const core::Replicates& replicates, std::size_t shared_tally, Entry* out) {
  const std::size_t size = units * replicates.count;
  if (replicates.scheme != core::Replicates::kBootstrap || size == 0)
    return tabulate(stream, size, out, IsKept{replicates});
  const std::size_t bytes = 4 * divide_up(units, 4);
  if (bytes <= shared_tally) {
    // This many neighbouring replicates fill a 32-byte sector of memory, if their tallies fit.
    const std::size_t each = smaller(shared_tally / bytes, 32 / sizeof(Entry));
    return launch(stream, {divide_up(replicates.count, each), kBlock, each * bytes},
                  draw_kernel<Entry>, static_cast<std::uint32_t>(units), replicates, each, out);
  }
  constexpr bool kInPlace = sizeof(Entry) == sizeof(std::uint32_t);
  const DeviceArray<std::uint32_t> separate_tally(stream, kInPlace ? 0 : size);
  auto* tally = kInPlace ? reinterpret_cast<std::uint32_t*>(out) : separate_tally.data();
  zero_bytes(stream, tally, size * sizeof *tally);
  launch(stream, cover(divide_up(units, kDrawsPerThread) * replicates.count), wide_draw_kernel,
         static_cast<std::uint32_t>(units), replicates, tally);
  if constexpr (!kInPlace) tabulate(stream, size, out, Tallied{tally});
}

#define CENSTAU_DRAWS_FOR(Entry)                                                                \
  template void draw_multiplicities<Entry>(const Stream&, std::size_t, const core::Replicates&, \
                                           std::size_t, std::add_pointer_t<Entry>)

CENSTAU_DRAWS_FOR(std::int16_t);
CENSTAU_DRAWS_FOR(std::int32_t);
CENSTAU_DRAWS_FOR(std::uint32_t);
CENSTAU_DRAWS_FOR(double);

}  // namespace censtau::cuda
