// Gehan's loss and its subgradient, by the formulas at the head of cpu/gehan.cpp. The residuals'
// ends are sorted, and B_i and A_i are read from prefix sums of their weights.
#include "cuda/kernels/gehan.hpp"

#include "core/shared/order.hpp"
#include "cuda/kernels/algorithms.cuh"
#include "cuda/kernels/launch.cuh"

namespace censtau::cuda {
namespace {

// A vector's items are its n left ends and then its n right ends. The sort is stable, so at equal
// values left ends come first, and counting by position compares strictly.

__global__ void __launch_bounds__(kBlock) residual_kernel(GehanBatch b) {
  const LanePlace place(b.subjects);
  if (place.item >= b.vectors) return;
  const std::size_t i = place.lane;
  double fitted = 0;
  for (std::size_t k = 0; k < b.terms; ++k) {
    fitted += b.covariates[k * b.subjects + i] * b.coefficients[place.item * b.terms + k];
  }
  b.fitted[thread_index()] = fitted;
  const std::size_t left = 2 * place.item * b.subjects + i;
  const std::size_t right = left + b.subjects;
  b.keys[left] = shared::ordered_key(b.left[i] - fitted);
  b.keys[right] = shared::ordered_key(b.right[i] - fitted);
  b.items[left] = static_cast<std::uint32_t>(left);
  b.items[right] = static_cast<std::uint32_t>(right);
}

struct VectorOfItem {
  __device__ std::uint64_t operator()(std::size_t p) const { return items[p] / ends; }

  const std::uint32_t* items;
  std::size_t ends;
};

__global__ void __launch_bounds__(kBlock) places_kernel(GehanBatch b) {
  const std::size_t p = thread_index();
  if (p < 2 * b.vectors * b.subjects)
    b.places[b.items[p]] = static_cast<std::uint32_t>(p % (2 * b.subjects));
}

constexpr unsigned kRun = 4;

/// A block scans one vector's weights of left ends, or of right ends. One scan over the whole batch
/// would outgrow the range in which sums of weights are exact.
__global__ void __launch_bounds__(kBlock) running_kernel(GehanBatch b) {
  auto* warp_totals = reinterpret_cast<double*>(shared_bytes);
  const std::size_t ends = 2 * b.subjects;
  const std::size_t vector = blockIdx.x / 2;
  const std::size_t wanted_from = vector * ends + blockIdx.x % 2 * b.subjects;
  const std::uint32_t* items = b.items + vector * ends;
  const double* weights = b.weights + b.weight_index[vector] * b.subjects;
  double* running = b.running + blockIdx.x * (ends + 1);
  const unsigned lane = threadIdx.x % kWarp;
  double carried = 0;
  for (std::size_t start = 0; start <= ends; start += kBlock * kRun) {
    const std::size_t first = start + threadIdx.x * kRun;
    double before[kRun];
    double thread_total = 0;
#pragma unroll
    for (unsigned k = 0; k < kRun; ++k) {
      before[k] = thread_total;
      const std::size_t subject = first + k < ends ? items[first + k] - wanted_from : b.subjects;
      if (subject < b.subjects) thread_total += weights[subject];
    }
    // This becomes the total from this thread to the end of its warp.
    double suffix_total = thread_total;
    for (unsigned offset = 1; offset < kWarp; offset *= 2) {
      const double further = __shfl_down_sync(kFullWarp, suffix_total, offset);
      if (lane + offset < kWarp) suffix_total += further;
    }
    if (lane == 0) warp_totals[threadIdx.x / kWarp] = suffix_total;
    __syncthreads();
    double base = 0;
    for (unsigned warp = 0; warp < kBlock / kWarp; ++warp) {
      carried += warp_totals[warp];
      if (warp == threadIdx.x / kWarp) base = carried - suffix_total;
    }
    __syncthreads();
#pragma unroll
    for (unsigned k = 0; k < kRun; ++k) {
      if (first + k <= ends) running[first + k] = base + before[k];
    }
  }
}

__global__ void __launch_bounds__(kBlock) terms_kernel(GehanBatch b) {
  const LanePlace place(b.subjects);
  if (place.item >= b.vectors) return;
  const std::size_t i = place.lane;
  const std::size_t ends = 2 * b.subjects;
  const std::uint32_t* places = b.places + place.item * ends;
  const double* lefts = b.running + 2 * place.item * (ends + 1);
  const double* rights = lefts + ends + 1;
  const double fitted = b.fitted[thread_index()];
  const shared::GehanTerms terms = shared::gehan_terms(
      b.weights[b.weight_index[place.item] * b.subjects + i], b.left[i] - fitted,
      b.right[i] - fitted, rights[places[i]], lefts[ends] - lefts[places[b.subjects + i]]);
  b.losses[thread_index()] = terms.loss;
  b.fitted[thread_index()] = terms.subgradient_factor;
}

__global__ void __launch_bounds__(kBlock) strand_kernel(GehanBatch b, std::size_t strands) {
  const LanePlace place(strands);
  const std::size_t vector = place.item / (b.terms + 1);
  const std::size_t output = place.item % (b.terms + 1);
  if (vector >= b.vectors) return;
  const std::size_t block = place.lane / shared::kStrands * shared::kStrandBlock;
  const double* values = (output == 0 ? b.losses : b.fitted) + vector * b.subjects;
  double sum = 0;
  for (std::size_t i = block + place.lane % shared::kStrands;
       i < smaller(b.subjects, block + shared::kStrandBlock); i += shared::kStrands) {
    sum += output == 0 ? values[i] : values[i] * b.covariates[(output - 1) * b.subjects + i];
  }
  b.strands[thread_index()] = sum;
}

}  // namespace

void evaluate_gehan(const Stream& stream, const GehanBatch& b) {
  const std::size_t subjects = b.vectors * b.subjects;
  const std::size_t outputs = b.vectors * (b.terms + 1);
  const std::size_t strands = strand_count(b.subjects);
  launch(stream, cover(subjects), residual_kernel, b);
  sort_by_key(stream, 2 * subjects, b.keys, b.items, 64);
  if (b.vectors > 1) {
    tabulate(stream, 2 * subjects, b.keys, VectorOfItem{b.items, 2 * b.subjects});
    sort_by_key(stream, 2 * subjects, b.keys, b.items, bits_for(b.vectors - 1));
  }
  launch(stream, cover(2 * subjects), places_kernel, b);
  launch(stream, {2 * b.vectors, kBlock, kBlock / kWarp * sizeof(double)}, running_kernel, b);
  launch(stream, cover(subjects), terms_kernel, b);
  launch(stream, cover(outputs * strands), strand_kernel, b, strands);
  tabulate(stream, outputs, b.results, SumOfRun{b.strands, strands});
}

}  // namespace censtau::cuda
