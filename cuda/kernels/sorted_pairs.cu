// A subject's concordant and discordant partners lie in four quadrants: before or after it in x,
// and in y. Reflecting a time turns "after" into "before", so each quadrant is the sum
//   sum_j w_j 1[x_high_j < x_low_i] 1[y_high_j < y_low_i],
// whose strict inequalities leave out tied and unordered pairs.
//
// That is a range query on a wavelet matrix. With the others in order of x, those before subject i
// are a prefix. Each round splits them, stably, on one bit of y, from the highest down, and i's
// range keeps those that agree with its y in the bits so far. If i's bit is 1, those of its range
// with a 0 are smaller, and are added to its sum. Those that remain at the end are equal, and are
// not added. The quadrants of all the pairs of times lie end to end, and share each launch and each
// scan.
#include "cuda/kernels/sorted_pairs.hpp"

#include <utility>

#include "cuda/kernels/algorithms.cuh"
#include "cuda/kernels/keyed.cuh"

namespace censtau::cuda {
namespace {

using shared::Rank;

constexpr std::size_t kQuadrants = 4;

/// Reflects a time if `flip` is set, so that "after" becomes "before".
struct Reflection {
  std::uint32_t top;
  bool flip;

  [[nodiscard]] __device__ std::uint32_t as_other(Rank rank) const {
    return flip ? top - rank.low : rank.high;
  }
  [[nodiscard]] __device__ std::uint32_t as_query(Rank rank) const {
    return flip ? top - rank.high : rank.low;
  }
};

__host__ __device__ std::uint32_t top_rank(std::size_t n) {
  return static_cast<std::uint32_t>(4 * n - 1);
}

__global__ void order_keys_kernel(std::size_t n, const Rank* ranks, int bits, Keyed both) {
  if (thread_index() >= both.size) return;
  const LanePlace place(n);
  both.set(thread_index(),
           std::uint64_t{place.item} << bits |
               Reflection{top_rank(n), place.item == 1}.as_other(ranks[place.lane]));
}

__global__ void order_kernel(std::size_t n, const Rank* ranks, int bits, Keyed both,
                             std::uint32_t* orders) {
  if (thread_index() >= both.size) return;
  const LanePlace place(n);
  const auto first = static_cast<std::uint32_t>(place.item * n);
  const std::uint32_t query = Reflection{top_rank(n), place.item == 1}.as_query(ranks[place.lane]);
  std::uint32_t* entry = orders + 2 * place.item * n + place.lane;
  entry[0] = both.items[thread_index()] - first;
  entry[n] = both.below(std::uint64_t{place.item} << bits | query) - first;
}

/// The others' y and weight, in their present order.
struct Level {
  std::uint32_t* values;
  // This is null without weights, as is Rounds::zero_weight.
  std::uint64_t* weights;
};

/// One subject's query: its current range, its y, and its sum so far.
struct alignas(8) RangeQuery {
  std::uint32_t begin;
  std::uint32_t end;
  std::uint32_t value;
  std::uint64_t sum;
};

struct Rounds {
  std::size_t subjects;
  std::size_t size;
  RangeQuery* queries;
  /// These hold the number, and the weight, of the values before each position whose current bit is
  /// 0.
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
  const Reflection reflection{top_rank(n), place.item % 2 == 1};
  level.values[i] = reflection.as_other(y[by_x[place.lane]]);
  if (level.weights != nullptr) level.weights[i] = times.whole_weights[by_x[place.lane]];
  rounds.queries[i] = {0, by_x[n + place.lane], reflection.as_query(y[place.lane]), 0};
}

/// Gives the weight of each value whose current bit is 0, or 1 if there are no weights.
template <class Mass>
struct MassOfZero {
  __host__ __device__ Mass operator()(std::size_t p) const {
    if (p >= size || (values[p] >> bit & 1) != 0) return 0;
    return weights != nullptr ? weights[p] : 1;
  }

  const std::uint32_t* values;
  const Mass* weights;
  std::size_t size;
  int bit;
};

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

  RangeQuery query = rounds.queries[i];
  const bool one = (query.value >> bit & 1) != 0;
  if (one) {
    query.sum += level.weights != nullptr ? rounds.zero_weight[first + query.end] -
                                                rounds.zero_weight[first + query.begin]
                                          : zeros[query.end] - zeros[query.begin];
  }
  rounds.queries[i] = {follow(query.begin, one), follow(query.end, one), query.value, query.sum};
}

/// A block takes part of one row of the output. Quadrants 0 and 3 are the concordant ones.
__global__ void total_kernel(RankedTimes times, const RangeQuery* queries, PairOutput output) {
  const std::size_t n = times.subjects;
  const std::size_t row = blockIdx.x / divide_up(n, kBlock);
  const std::size_t i = blockIdx.x % divide_up(n, kBlock) * kBlock + threadIdx.x;
  unsigned long long sum = 0;
  if (i < n) {
    const RangeQuery* quadrants = queries + row / 2 * kQuadrants * n + i;
    sum = quadrants[row % 2 * n].sum + quadrants[(3 - row % 2) * n].sum;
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
  const DeviceArray<RangeQuery> queries(stream, size);
  const DeviceArray<std::uint32_t> zeros(stream, size + 1);
  const DeviceArray<std::uint64_t> zero_weight(stream, weighted ? size + 1 : 0);
  const Rounds rounds{n, size, queries.data(), zeros.data(), zero_weight.data()};
  Level level{values.data(), weights.data()};
  Level next{values.data() + size, weighted ? weights.data() + size : nullptr};
  launch(stream, cover(size), start_kernel, times, orders, pairs, rounds, level);
  for (int bit = bits_for(top_rank(n)) - 1; bit >= 0; --bit) {
    exclusive_sums(stream, size + 1, rounds.zeros,
                   MassOfZero<std::uint32_t>{level.values, nullptr, size, bit});
    if (weighted) {
      exclusive_sums(stream, size + 1, rounds.zero_weight,
                     MassOfZero<std::uint64_t>{level.values, level.weights, size, bit});
    }
    launch(stream, cover(size), split_kernel, rounds, bit, level, next);
    std::swap(level, next);
    stream.pace(stream.pacing().seconds(round.times(static_cast<double>(pair_count))));
  }
  launch(stream, {2 * pair_count * divide_up(n, kBlock)}, total_kernel, times, queries.data(),
         output);
}

}  // namespace censtau::cuda
