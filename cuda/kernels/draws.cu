#include "cuda/kernels/draws.hpp"

#include <cuda_runtime.h>
#include <curand_kernel.h>

#include "core/backend/shared/philox.hpp"
#include "cuda/kernels/launch.cuh"

namespace censtau::cuda {
namespace {

// Enough to pay for setting up the generator, and few enough to fill the device with one replicate.
constexpr std::size_t kDrawsPerThread = 128;

__global__ void __launch_bounds__(kBlock)
    draw_kernel(std::uint32_t units, core::Replicates replicates, std::uint32_t* tally) {
  const LanePlace place(replicates.count);
  const std::size_t begin = place.item * kDrawsPerThread;
  if (begin >= units) return;
  curandStatePhilox4_32_10_t state;
  curand_init(replicates.seed,
              shared::subsequence(shared::Purpose::kBootstrap, replicates.first + place.lane),
              begin, &state);
  const Strided<std::uint32_t> own{tally + place.lane, replicates.count};
  const std::size_t end = smaller(begin + kDrawsPerThread, units);
  for (std::size_t draw = begin; draw < end; draw += 4) {
    const uint4 words = curand4(&state);
    atomicAdd(&own[shared::pick(words.x, units)], 1U);
    if (draw + 1 < end) atomicAdd(&own[shared::pick(words.y, units)], 1U);
    if (draw + 2 < end) atomicAdd(&own[shared::pick(words.z, units)], 1U);
    if (draw + 3 < end) atomicAdd(&own[shared::pick(words.w, units)], 1U);
  }
}

__global__ void __launch_bounds__(kBlock)
    keep_kernel(std::size_t units, core::Replicates replicates, std::uint32_t* tally) {
  const LanePlace place(replicates.count);
  if (place.item >= units) return;
  const bool left_out = replicates.scheme == core::Replicates::kLeaveOneOut &&
                        place.item == replicates.first + place.lane;
  tally[thread_index()] = left_out ? 0 : 1;
}

template <class Entry>
__global__ void __launch_bounds__(kBlock)
    convert_kernel(std::size_t size, const std::uint32_t* counts, Entry* out) {
  const std::size_t i = thread_index();
  if (i < size) out[i] = static_cast<Entry>(counts[i]);
}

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

void draw_multiplicities(const Stream& stream, std::size_t units,
                         const core::Replicates& replicates, std::uint32_t* tally) {
  if (replicates.scheme != core::Replicates::kBootstrap) {
    return launch(stream, cover(units * replicates.count), keep_kernel, units, replicates, tally);
  }
  zero_bytes(stream, tally, units * replicates.count * sizeof *tally);
  launch(stream, cover(divide_up(units, kDrawsPerThread) * replicates.count), draw_kernel,
         static_cast<std::uint32_t>(units), replicates, tally);
}

template <class Entry>
void convert_counts(const Stream& stream, std::size_t size, const std::uint32_t* counts,
                    Entry* out) {
  launch(stream, cover(size), convert_kernel<Entry>, size, counts, out);
}

template void convert_counts(const Stream&, std::size_t, const std::uint32_t*, std::int16_t*);
template void convert_counts(const Stream&, std::size_t, const std::uint32_t*, double*);

}  // namespace censtau::cuda
