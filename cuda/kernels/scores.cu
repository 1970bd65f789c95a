// The sums of core/backend/score_sums.hpp. A block takes one score's subjects in ascending order,
// a tile at a time. A subject needs its partners among the first p of that order, where p is the
// start or the end of its run of equal scores. It is answered with the tile in which p falls: the
// earlier tiles are in two Fenwick trees, and the tile's own subjects are compared one by one.
#include "cuda/kernels/scores.hpp"

#include "core/shared/fenwick.hpp"
#include "core/shared/order.hpp"
#include "cuda/kernels/algorithms.cuh"
#include "cuda/kernels/launch.cuh"

namespace censtau::cuda {
namespace {

using Mass = unsigned long long;

struct KeyOfPlace {
  __device__ std::uint64_t operator()(std::size_t p) const {
    return shared::ordered_key(values[items == nullptr ? p : items[p]]);
  }

  const double* values;
  const std::uint32_t* items;
};

struct OwnPlace {
  __device__ std::uint32_t operator()(std::size_t p) const { return static_cast<std::uint32_t>(p); }
};

struct ScoreOfPlace {
  __device__ std::uint64_t operator()(std::size_t p) const { return items[p] / subjects; }

  const std::uint32_t* items;
  std::size_t subjects;
};

/// A Fenwick tree's nodes, to which the threads of a block add at once. The masses are integers, so
/// the order does not matter.
struct AtomicTree {
  struct Node {
    __device__ void operator+=(Mass mass) const { atomicAdd(address, mass); }

    Mass* address;
  };

  __device__ Node operator[](std::uint32_t node) const { return {nodes + node}; }

  Mass* nodes;
};

struct PartnerMasses {
  Mass controls;
  Mass cases;
};

/// The controls' tree holds each range as +mass at its first slot and -mass at its end.
__device__ PartnerMasses partners_of(const shared::PairRoles& subject, const Mass* cases,
                                     const Mass* controls, const shared::PairRoles* tile,
                                     std::size_t from_tile) {
  PartnerMasses masses{shared::fenwick_below<Mass>(controls, subject.slot + 1),
                       shared::fenwick_below<Mass>(cases, subject.end) -
                           shared::fenwick_below<Mass>(cases, subject.first)};
  for (unsigned k = 0; k < from_tile; ++k) {
    const shared::PairRoles other = tile[k];
    if (other.first <= subject.slot && subject.slot < other.end)
      masses.controls += other.control_mass;
    if (subject.first <= other.slot && other.slot < subject.end) masses.cases += other.case_mass;
  }
  return masses;
}

__global__ void __launch_bounds__(kBlock) score_kernel(ScoreSweep sweep) {
  auto* tile = reinterpret_cast<shared::PairRoles*>(shared_bytes);
  const std::size_t n = sweep.sorted.subjects;
  const std::size_t offset = blockIdx.x * n;
  const std::uint64_t* keys = sweep.sorted.keys + offset;
  const std::uint32_t* items = sweep.sorted.items + offset;
  Mass* cases = sweep.trees + blockIdx.x * 2 * (std::size_t{sweep.slots} + 1);
  Mass* controls = cases + sweep.slots + 1;
  shared::ScoreSums* sums = sweep.sums + blockIdx.x * sweep.sums_stride;
  // These give the start and the end of the run of equal scores that holds a position. No key is
  // the largest integer, since no score is NaN.
  const auto run_start = [&](std::size_t p) {
    return p == n || p == 0 || keys[p - 1] != keys[p] ? p : count_below(keys, n, keys[p]);
  };
  const auto run_end = [&](std::size_t p) {
    return p == n                                 ? n
           : p + 1 == n || keys[p + 1] != keys[p] ? p + 1
                                                  : count_below(keys, n, keys[p] + 1);
  };

  for (std::size_t begin = sweep.begin; begin < sweep.end; begin += kBlock) {
    const std::size_t end = smaller(begin + kBlock, sweep.end);
    const bool holds_subject = begin + threadIdx.x < end;
    if (holds_subject) tile[threadIdx.x] = sweep.roles[items[begin + threadIdx.x] - offset];
    __syncthreads();
    // These subjects' runs start after `begin`, and no later than `end`.
    for (std::size_t p = run_end(begin) + threadIdx.x, last = run_end(end); p < last; p += kBlock) {
      const std::size_t i = items[p] - offset;
      const PartnerMasses below =
          partners_of(sweep.roles[i], cases, controls, tile, run_start(p) - begin);
      sums[i].controls_below = static_cast<std::int64_t>(below.controls);
      sums[i].cases_below_twice = static_cast<std::int64_t>(below.cases);
    }
    __syncthreads();
    // These subjects' runs end there.
    for (std::size_t p = run_start(begin) + threadIdx.x, last = run_start(end); p < last;
         p += kBlock) {
      const std::size_t i = items[p] - offset;
      const PartnerMasses not_above =
          partners_of(sweep.roles[i], cases, controls, tile, run_end(p) - begin);
      sums[i].controls_not_above = static_cast<std::int64_t>(not_above.controls);
      sums[i].cases_below_twice += static_cast<std::int64_t>(not_above.cases);
    }
    __syncthreads();
    if (holds_subject) {
      const shared::PairRoles subject = tile[threadIdx.x];
      const Mass control_mass = subject.control_mass;
      if (subject.case_mass > 0)
        shared::fenwick_add(AtomicTree{cases}, sweep.slots, subject.slot, Mass{subject.case_mass});
      shared::fenwick_add(AtomicTree{controls}, sweep.slots, subject.first, control_mass);
      shared::fenwick_add(AtomicTree{controls}, sweep.slots, subject.end, 0 - control_mass);
    }
    __syncthreads();
  }
}

}  // namespace

void sort_scores(const Stream& stream, const SortedScores& sorted) {
  const std::size_t count = sorted.scores * sorted.subjects;
  tabulate(stream, count, sorted.keys, KeyOfPlace{sorted.values, nullptr});
  tabulate(stream, count, sorted.items, OwnPlace{});
  sort_by_key(stream, count, sorted.keys, sorted.items, 64);
  if (sorted.scores == 1) return;
  // The sort is stable, so a second one by score leaves each score's values in order.
  tabulate(stream, count, sorted.keys, ScoreOfPlace{sorted.items, sorted.subjects});
  sort_by_key(stream, count, sorted.keys, sorted.items, bits_for(sorted.scores - 1));
  tabulate(stream, count, sorted.keys, KeyOfPlace{sorted.values, sorted.items});
}

void sweep_scores(const Stream& stream, const ScoreSweep& sweep) {
  launch(stream, {sweep.sorted.scores, kBlock, kBlock * sizeof(shared::PairRoles)}, score_kernel,
         sweep);
}

}  // namespace censtau::cuda
