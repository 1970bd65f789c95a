// A subject's sum over one quadrant is a range query on a wavelet matrix. With the others in order
// of x, those before it are a prefix. Each round splits them, stably, on one bit of y; a subject
// whose own bit is 1 takes in those of its range that have a 0, and follows its own side. The four
// quadrants of all the pairs lie end to end, and share each launch and each scan.
#include "cuda/kernels/sorted_pairs.hpp"

#include <utility>

#include "cuda/kernels/keyed.cuh"

namespace censtau::cuda {
namespace {

using shared::Rank;

constexpr std::size_t kQuadrants = 4;

/// Turns a time so that "after" becomes "before", or leaves it.
struct Turned {
  std::uint32_t top;
  bool flip;

  [[nodiscard]] __device__ std::uint32_t as_other(Rank rank) const {
    return flip ? top - rank.low : rank.high;
  }
  [[nodiscard]] __device__ std::uint32_t as_asker(Rank rank) const {
    return flip ? top - rank.high : rank.low;
  }
};

__host__ __device__ std::uint32_t top_rank(std::size_t n) {
  return static_cast<std::uint32_t>(4 * n - 1);
}

__global__ void order_keys_kernel(std::size_t n, const Rank* ranks, int bits, Keyed both) {
  if (thread_index() >= both.size) return;
  const LanePlace place(n);
  both.set(thread_index(), std::uint64_t{place.item} << bits |
                               Turned{top_rank(n), place.item == 1}.as_other(ranks[place.lane]));
}

__global__ void order_kernel(std::size_t n, const Rank* ranks, int bits, Keyed both,
                             std::uint32_t* orders) {
  if (thread_index() >= both.size) return;
  const LanePlace place(n);
  const auto first = static_cast<std::uint32_t>(place.item * n);
  const std::uint32_t asker = Turned{top_rank(n), place.item == 1}.as_asker(ranks[place.lane]);
  std::uint32_t* own = orders + 2 * place.item * n + place.lane;
  own[0] = both.items[thread_index()] - first;
  own[n] = both.below(std::uint64_t{place.item} << bits | asker) - first;
}

/// The others' y and weight, in their present order.
struct Level {
  std::uint32_t* values;
  std::uint64_t* weights;  // Null without weights, as is that of Rounds.
};

/// The range that a subject follows, its own y, and what it has taken in.
struct alignas(8) Asker {
  std::uint32_t begin;
  std::uint32_t end;
  std::uint32_t value;
  std::uint64_t sum;
};

struct Rounds {
  std::size_t subjects;
  std::size_t size;
  Asker* askers;
  /// How many, and how much weight, with a 0 come before each position.
  std::uint32_t* zeros;
  std::uint64_t* zero_weight;
};

__global__ void start_kernel(RankedTimes times, const std::uint32_t* orders,
                             const core::TimePair* pairs, Rounds rounds, Level level) {
  const std::size_t i = thread_index();
  if (i >= rounds.size) return;
  const std::size_t n = times.subjects;
  const LanePlace place(n);
  const core::TimePair pair = pairs[place.item / kQuadrants];
  const std::uint32_t* by_x = orders + (kOrderEntries * pair.x + place.item % 4 / 2 * 2) * n;
  const Rank* y = times.ranks + pair.y * n;
  const Turned turned{top_rank(n), place.item % 2 == 1};
  level.values[i] = turned.as_other(y[by_x[place.lane]]);
  if (level.weights != nullptr) level.weights[i] = times.whole_weights[by_x[place.lane]];
  rounds.askers[i] = {0, by_x[n + place.lane], turned.as_asker(y[place.lane]), 0};
}

__global__ void mark_kernel(Rounds rounds, Level level, int bit) {
  const std::size_t p = thread_index();
  if (p > rounds.size) return;
  const bool zero = p < rounds.size && (level.values[p] >> bit & 1) == 0;
  rounds.zeros[p] = zero ? 1 : 0;
  if (level.weights != nullptr) rounds.zero_weight[p] = zero ? level.weights[p] : 0;
}

__global__ void split_kernel(Rounds rounds, int bit, Level level, Level next) {
  const std::size_t i = thread_index();
  if (i >= rounds.size) return;
  const LanePlace place(rounds.subjects);
  const std::size_t first = i - place.lane;
  const std::uint32_t* zeros = rounds.zeros + first;
  const auto follow = [&](std::uint32_t position, bool one) {
    return one ? zeros[rounds.subjects] + position - zeros[position] : zeros[position] - zeros[0];
  };
  const std::size_t moved =
      first + follow(static_cast<std::uint32_t>(place.lane), (level.values[i] >> bit & 1) != 0);
  next.values[moved] = level.values[i];
  if (level.weights != nullptr) next.weights[moved] = level.weights[i];

  Asker asker = rounds.askers[i];
  const bool one = (asker.value >> bit & 1) != 0;
  if (one) {
    asker.sum += level.weights != nullptr ? rounds.zero_weight[first + asker.end] -
                                                rounds.zero_weight[first + asker.begin]
                                          : zeros[asker.end] - zeros[asker.begin];
  }
  rounds.askers[i] = {follow(asker.begin, one), follow(asker.end, one), asker.value, asker.sum};
}

/// A block takes part of one row of the output. Quadrants 0 and 3 are the concordant ones.
__global__ void total_kernel(RankedTimes times, const Asker* askers, PairOutput output) {
  const std::size_t n = times.subjects;
  const std::size_t row = blockIdx.x / divide_up(n, kBlock);
  const std::size_t i = blockIdx.x % divide_up(n, kBlock) * kBlock + threadIdx.x;
  unsigned long long sum = 0;
  if (i < n) {
    const Asker* own = askers + row / 2 * kQuadrants * n + i;
    sum = own[row % 2 * n].sum + own[(3 - row % 2) * n].sum;
    output.by_subject[row * n + i] = static_cast<double>(sum) * times.unit;
  }
  sum = warp_sum(sum);
  if (threadIdx.x % kWarp == 0 && times.weights == nullptr) atomicAdd(&output.totals[row], sum);
}

}  // namespace

void order_time(const Stream& stream, std::size_t n, const Rank* ranks, std::uint32_t* orders) {
  const int bits = bits_for(top_rank(n));
  const KeyedArrays both(stream, 2 * n);
  launch(stream, cover(2 * n), order_keys_kernel, n, ranks, bits, both.view());
  both.sort(stream, bits + 1);
  launch(stream, cover(2 * n), order_kernel, n, ranks, bits, both.view(), orders);
}

void count_by_sorting(const Stream& stream, RankedTimes times, const std::uint32_t* orders,
                      const core::TimePair* pairs, std::size_t pair_count, const core::Work& round,
                      PairOutput output) {
  const std::size_t n = times.subjects;
  const std::size_t size = kQuadrants * pair_count * n;
  const bool weighted = times.weights != nullptr;
  const DeviceArray<std::uint32_t> values(stream, 2 * size);
  const DeviceArray<std::uint64_t> weights(stream, weighted ? 2 * size : 0);
  const DeviceArray<Asker> askers(stream, size);
  const DeviceArray<std::uint32_t> zeros(stream, size + 1);
  const DeviceArray<std::uint64_t> zero_weight(stream, weighted ? size + 1 : 0);
  const Rounds rounds{n, size, askers.data(), zeros.data(), zero_weight.data()};
  Level level{values.data(), weights.data()};
  Level next{values.data() + size, weighted ? weights.data() + size : nullptr};
  launch(stream, cover(size), start_kernel, times, orders, pairs, rounds, level);
  for (int bit = bits_for(top_rank(n)) - 1; bit >= 0; --bit) {
    launch(stream, cover(size + 1), mark_kernel, rounds, level, bit);
    scan(stream, size + 1, rounds.zeros);
    if (weighted) scan(stream, size + 1, rounds.zero_weight);
    launch(stream, cover(size), split_kernel, rounds, bit, level, next);
    std::swap(level, next);
    stream.pace(stream.pacing().seconds(round.times(static_cast<double>(pair_count))));
  }
  launch(stream, {2 * pair_count * divide_up(n, kBlock)}, total_kernel, times, askers.data(),
         output);
}

}  // namespace censtau::cuda
