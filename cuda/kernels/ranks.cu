#include "cuda/kernels/algorithms.cuh"
#include "cuda/kernels/keyed.cuh"
#include "cuda/kernels/ranks.hpp"

namespace censtau::cuda {
namespace {

using shared::Rank;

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

/// The layout of a sort key: the number of the pair of times, and then the subject's rank in one or
/// both. Tied subjects therefore have equal keys. A subject that is not exact gets a reserved
/// value, and is tied with nobody.
struct TieBits {
  int second;
  int both;

  [[nodiscard]] __device__ std::uint64_t not_exact() const { return UINT64_MAX >> (64 - both); }
};

__global__ void tie_keys_kernel(RankedTimes times, const core::TimePair* pairs, TieBits bits,
                                Keyed ties) {
  if (thread_index() >= ties.size) return;
  const LanePlace place(times.subjects);
  const Rank a = times.ranks[pairs[place.item].x * times.subjects + place.lane];
  const Rank b = times.ranks[pairs[place.item].y * times.subjects + place.lane];
  const std::uint64_t values =
      std::uint64_t{a.low / 2} << bits.second | (bits.second > 0 ? b.low / 2 : 0);
  ties.set(thread_index(),
           place.item * (bits.not_exact() + 1) +
               (shared::is_exact(a) && shared::is_exact(b) ? values : bits.not_exact()));
}

/// It goes one past the last item, so that a scan leaves the total at the end.
struct SortedWeight {
  __host__ __device__ std::uint64_t operator()(std::size_t p) const {
    return p < sorted.size ? times.whole_weights[sorted.items[p] % times.subjects] : 0;
  }

  Keyed sorted;
  RankedTimes times;
};

__global__ void tie_kernel(Keyed ties, TieBits bits, const std::uint64_t* running, double unit,
                           double* tied_with) {
  const std::size_t p = thread_index();
  if (p >= ties.size) return;
  const std::uint64_t key = ties.keys[p];
  std::uint64_t others = 0;
  if ((key & bits.not_exact()) != bits.not_exact()) {
    const std::uint32_t begin = ties.below(key);
    const std::uint32_t end = ties.below(key + 1);
    others = running == nullptr ? end - begin - 1
                                : running[end] - running[begin] - (running[p + 1] - running[p]);
  }
  tied_with[ties.items[p]] = static_cast<double>(others) * unit;
}

}  // namespace

void rank_times(const Stream& stream, std::size_t n, const double* left, const double* right,
                bool closed, Rank* ranks) {
  const KeyedArrays ends(stream, left == right ? n : 2 * n);
  launch(stream, cover(ends.view().size), end_keys_kernel, n, left, right, ends.view());
  ends.sort(stream, 64);
  launch(stream, cover(n), rank_kernel, n, left, right, closed, ends.view(), ranks);
}

void weigh_ties(const Stream& stream, RankedTimes times, const core::TimePair* pairs,
                std::size_t pair_count, bool one_time, double* tied_with) {
  const std::size_t size = pair_count * times.subjects;
  const int each = bits_for(2 * times.subjects);
  const TieBits bits{one_time ? 0 : each, one_time ? each : 2 * each};
  const KeyedArrays ties(stream, size);
  const DeviceArray<std::uint64_t> running(stream, times.weights != nullptr ? size + 1 : 0);
  launch(stream, cover(size), tie_keys_kernel, times, pairs, bits, ties.view());
  ties.sort(stream, bits.both + bits_for(pair_count - 1));
  if (times.weights != nullptr)
    exclusive_sums(stream, size + 1, running.data(), SortedWeight{ties.view(), times});
  launch(stream, cover(size), tie_kernel, ties.view(), bits, running.data(), times.unit, tied_with);
}

}  // namespace censtau::cuda
