#include "cuda/kernels/sorted_pairs.hpp"

#include <bit>
#include <utility>

#include "cuda/kernels/launch.cuh"
#include "cuda/kernels/primitives.hpp"

namespace censtau::cuda {
namespace {

using shared::Rank;

/// Keys, and the items that they came from.
struct Keyed {
  std::size_t size;
  std::uint64_t* keys;
  std::uint32_t* items;

  __device__ void set(std::size_t i, std::uint64_t key) const {
    keys[i] = key;
    items[i] = static_cast<std::uint32_t>(i);
  }
  [[nodiscard]] __device__ std::uint32_t below(std::uint64_t key) const {
    return static_cast<std::uint32_t>(count_below(keys, size, key));
  }
};

class KeyedArrays {
 public:
  KeyedArrays(const Stream& stream, std::size_t size) : keys_(stream, size), items_(stream, size) {}

  [[nodiscard]] Keyed view() const { return {keys_.size(), keys_.data(), items_.data()}; }
  void sort(const Stream& stream) const {
    sort_by_key(stream, keys_.size(), keys_.data(), items_.data());
  }

 private:
  DeviceArray<std::uint64_t> keys_;
  DeviceArray<std::uint32_t> items_;
};

__device__ double weight_of(const double* weights, std::size_t i) {
  return weights != nullptr ? weights[i] : 1.0;
}

__global__ void end_keys_kernel(std::size_t n, const double* left, const double* right,
                                Keyed ends) {
  const std::size_t e = thread_index();
  if (e < ends.size) ends.set(e, shared::ordered_key(e < n ? left[e] : right[e - n]));
}

__global__ void rank_kernel(std::size_t n, const double* left, const double* right, bool closed,
                            Keyed ends, Rank* ranks) {
  const std::size_t i = thread_index();
  if (i >= n) return;
  const unsigned open = closed || left[i] == right[i] ? 0 : 1;
  ranks[i] = {2 * ends.below(shared::ordered_key(left[i])) + open,
              2 * ends.below(shared::ordered_key(right[i]))};
}

constexpr std::uint64_t kNotExact = UINT64_MAX;

__global__ void tie_keys_kernel(const Rank* a, const Rank* b, Keyed ties) {
  const std::size_t i = thread_index();
  if (i >= ties.size) return;
  const bool exact = shared::is_exact(a[i]) && shared::is_exact(b[i]);
  ties.set(i, exact ? std::uint64_t{a[i].low} << 32 | b[i].low : kNotExact);
}

/// Writes one more than there are items, so that a scan leaves the total at the end.
__global__ void sorted_weights_kernel(Keyed sorted, const double* weights, double* out) {
  const std::size_t p = thread_index();
  if (p <= sorted.size) out[p] = p < sorted.size ? weight_of(weights, sorted.items[p]) : 0;
}

__global__ void tie_kernel(Keyed ties, const double* running, double* tied_with) {
  const std::size_t p = thread_index();
  if (p >= ties.size) return;
  const std::uint64_t key = ties.keys[p];
  tied_with[ties.items[p]] =
      key == kNotExact
          ? 0
          : running[ties.below(key + 1)] - running[ties.below(key)] - (running[p + 1] - running[p]);
}

// A subject's sum over one quadrant is a range query on a wavelet matrix. With the others in order
// of x, those before it are a prefix. Each round splits them, stably, on one bit of y; a subject
// whose own bit is 1 takes in those of its range that have a 0, and follows its own side.

/// One of the four ways that two subjects can be ordered, turned into "below in both".
struct Quadrant {
  const Rank* x;
  const Rank* y;
  bool flip_x;
  bool flip_y;
  std::uint32_t top;

  [[nodiscard]] __device__ std::uint32_t as_other(Rank rank, bool flip) const {
    return flip ? top - rank.low : rank.high;
  }
  [[nodiscard]] __device__ std::uint32_t as_asker(Rank rank, bool flip) const {
    return flip ? top - rank.high : rank.low;
  }
};

/// The others' y and weight in their present order, and for each subject the range that it follows.
struct Level {
  std::uint32_t* values;
  double* weights;
};
struct Range {
  std::uint32_t begin;
  std::uint32_t end;
};
/// How many, and how much weight, with a 0 come before each position.
struct Zeros {
  std::uint32_t* count;
  double* weight;

  [[nodiscard]] __device__ std::uint32_t follow(std::uint32_t position, bool one,
                                                std::size_t n) const {
    return one ? count[n] + position - count[position] : count[position];
  }
};

__global__ void quadrant_keys_kernel(Quadrant quadrant, Keyed by_x) {
  const std::size_t i = thread_index();
  if (i < by_x.size) by_x.set(i, quadrant.as_other(quadrant.x[i], quadrant.flip_x));
}

__global__ void start_kernel(Quadrant quadrant, Keyed by_x, const double* weights, Level level,
                             Range* ranges) {
  const std::size_t i = thread_index();
  if (i >= by_x.size) return;
  level.values[i] = quadrant.as_other(quadrant.y[by_x.items[i]], quadrant.flip_y);
  level.weights[i] = weight_of(weights, by_x.items[i]);
  ranges[i] = {0, by_x.below(quadrant.as_asker(quadrant.x[i], quadrant.flip_x))};
}

__global__ void mark_kernel(std::size_t n, Level level, int bit, Zeros zeros) {
  const std::size_t p = thread_index();
  if (p > n) return;
  const bool zero = p < n && (level.values[p] >> bit & 1) == 0;
  zeros.count[p] = zero ? 1 : 0;
  zeros.weight[p] = zero ? level.weights[p] : 0;
}

__global__ void split_kernel(std::size_t n, Quadrant quadrant, int bit, Zeros zeros, Level level,
                             Level next, Range* ranges, double* sums) {
  const std::size_t i = thread_index();
  if (i >= n) return;
  const std::uint32_t moved =
      zeros.follow(static_cast<std::uint32_t>(i), (level.values[i] >> bit & 1) != 0, n);
  next.values[moved] = level.values[i];
  next.weights[moved] = level.weights[i];

  const bool one = (quadrant.as_asker(quadrant.y[i], quadrant.flip_y) >> bit & 1) != 0;
  const Range range = ranges[i];
  if (one) sums[i] += zeros.weight[range.end] - zeros.weight[range.begin];
  ranges[i] = {zeros.follow(range.begin, one, n), zeros.follow(range.end, one, n)};
}

__global__ void total_kernel(std::size_t n, const double* counts, unsigned long long* total) {
  const std::size_t i = thread_index();
  const auto sum = warp_sum(static_cast<unsigned long long>(i < n ? counts[i] : 0));
  if (threadIdx.x % kWarp == 0) atomicAdd(total, sum);
}

}  // namespace

void rank_times(const Stream& stream, std::size_t n, const double* left, const double* right,
                bool closed, Rank* ranks) {
  const KeyedArrays ends(stream, left == right ? n : 2 * n);
  launch(stream, cover(ends.view().size), end_keys_kernel, n, left, right, ends.view());
  ends.sort(stream);
  launch(stream, cover(n), rank_kernel, n, left, right, closed, ends.view(), ranks);
}

void weigh_ties(const Stream& stream, std::size_t n, const Rank* a, const Rank* b,
                const double* weights, double* tied_with) {
  const KeyedArrays ties(stream, n);
  const DeviceArray<double> running(stream, n + 1);
  launch(stream, cover(n), tie_keys_kernel, a, b, ties.view());
  ties.sort(stream);
  launch(stream, cover(n + 1), sorted_weights_kernel, ties.view(), weights, running.data());
  scan(stream, n + 1, running.data());
  launch(stream, cover(n), tie_kernel, ties.view(), running.data(), tied_with);
}

void count_by_sorting(const Stream& stream, std::size_t n, const Rank* x, const Rank* y,
                      const double* weights, PairOutput output) {
  const KeyedArrays by_x(stream, n);
  const DeviceArray<std::uint32_t> values(stream, 2 * n);
  const DeviceArray<double> masses(stream, 2 * n);
  const DeviceArray<std::uint32_t> zero_count(stream, n + 1);
  const DeviceArray<double> zero_weight(stream, n + 1);
  const DeviceArray<Range> ranges(stream, n);
  const Zeros zeros{zero_count.data(), zero_weight.data()};
  const auto top = static_cast<std::uint32_t>(4 * n - 1);
  zero_bytes(stream, output.by_subject, 2 * n * sizeof(double));

  for (const int corner : {0, 1, 2, 3}) {
    const Quadrant quadrant{x, y, corner / 2 == 1, corner % 2 == 1, top};
    double* sums = output.by_subject + (quadrant.flip_x == quadrant.flip_y ? 0 : n);
    Level level{values.data(), masses.data()};
    Level next{values.data() + n, masses.data() + n};
    launch(stream, cover(n), quadrant_keys_kernel, quadrant, by_x.view());
    by_x.sort(stream);
    launch(stream, cover(n), start_kernel, quadrant, by_x.view(), weights, level, ranges.data());
    for (int bit = static_cast<int>(std::bit_width(top)) - 1; bit >= 0; --bit) {
      launch(stream, cover(n + 1), mark_kernel, n, level, bit, zeros);
      scan(stream, n + 1, zeros.count);
      scan(stream, n + 1, zeros.weight);
      launch(stream, cover(n), split_kernel, n, quadrant, bit, zeros, level, next, ranges.data(),
             sums);
      std::swap(level, next);
    }
  }
  for (std::size_t side = 0; side < 2 && weights == nullptr; ++side) {
    launch(stream, cover(n), total_kernel, n, output.by_subject + side * n, output.totals + side);
  }
}

}  // namespace censtau::cuda
