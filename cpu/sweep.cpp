#include "cpu/sweep.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "core/shared/fenwick.hpp"
#include "core/support/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/sweep.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace censtau::cpu::HWY_NAMESPACE {

using core::Buffer;

/// A node holds, for each child, the count in the children before it. An insertion under child k
/// therefore adds 1 to the entries after k, which is row k of this table, in one vector addition.
template <class Count>
struct alignas(64) Staircase {
  static constexpr std::size_t kFan = 64 / sizeof(Count);
  using Node [[gnu::vector_size(64), gnu::may_alias]] = Count;

  constexpr Staircase() {
    for (std::size_t k = 0; k < kFan; ++k) {
      for (std::size_t j = k + 1; j < kFan; ++j) rows[k * kFan + j] = 1;
    }
  }

  HWY_INLINE void add(Count* counts, std::size_t child) const {
    reinterpret_cast<Node*>(counts)[child / kFan] +=
        reinterpret_cast<const Node*>(rows.data())[child % kFan];
  }

  std::array<Count, kFan * kFan> rows{};
};

/// A set of distinct ranks that counts its members below a rank. It keeps a bit for each rank,
/// under nodes of prefix counts that take one cache line each. The count below a rank is the
/// population count of the lower bits of its word, plus one prefix count from each level: a
/// first-level node covers 32 words (2,048 ranks), and a higher one covers 16 nodes. It is 25 times
/// smaller than a Fenwick tree, and has none of its unpredictable loops.
class RankSet {
 public:
  using Mass = std::uint32_t;

  RankSet(std::size_t ranks, std::span<const double> /*weights*/)
      : bits_(ranks / 64 + 1, 0), words_((ranks / 2048 + 1) * 32, 0) {
    std::size_t size = 0;
    for (std::size_t last = ranks / 2048; last > 0; last /= 16) {
      offsets_[levels_++] = size;
      size += (last / 16 + 1) * 16;
    }
    upper_.assign(size, 0);
  }

  HWY_INLINE void prefetch(std::uint32_t rank) const {
    __builtin_prefetch(&bits_[rank / 64]);
    __builtin_prefetch(&words_[rank / 64]);
  }

  HWY_INLINE Mass insert(std::uint32_t rank, std::uint32_t /*subject*/) {
    static constexpr Staircase<std::uint16_t> kWordStairs;
    static constexpr Staircase<std::uint32_t> kUpperStairs;
    bits_[rank / 64] |= std::uint64_t{1} << rank % 64;
    kWordStairs.add(words_.data(), rank / 64);
    for (std::size_t level = 0, child = rank / 2048; level < levels_; ++level, child /= 16) {
      kUpperStairs.add(&upper_[offsets_[level]], child);
    }
    return 1;
  }

  [[nodiscard]] HWY_INLINE Mass below(std::uint32_t rank) const {
    const std::uint64_t lower = bits_[rank / 64] & ((std::uint64_t{1} << rank % 64) - 1);
    Mass count = static_cast<Mass>(__builtin_popcountll(lower)) + words_[rank / 64];
    for (std::size_t level = 0, child = rank / 2048; level < levels_; ++level, child /= 16) {
      count += upper_[offsets_[level] + child];
    }
    return count;
  }

 private:
  Buffer<std::uint64_t> bits_;
  Buffer<std::uint16_t> words_;
  Buffer<std::uint32_t> upper_;
  std::array<std::size_t, 6> offsets_{};
  std::size_t levels_ = 0;
};

/// A Fenwick tree of case weights, with the interface of RankSet.
class WeightTree {
 public:
  using Mass = double;

  WeightTree(std::size_t ranks, std::span<const double> weights)
      : nodes_(ranks + 1, 0.0), weights_(weights) {}

  HWY_INLINE void prefetch(std::uint32_t rank) const { __builtin_prefetch(&nodes_[rank]); }

  HWY_INLINE Mass insert(std::uint32_t rank, std::uint32_t subject) {
    const auto size = static_cast<std::uint32_t>(nodes_.size() - 1);
    shared::fenwick_add(nodes_.data(), size, rank, weights_[subject]);
    return weights_[subject];
  }

  [[nodiscard]] HWY_INLINE Mass below(std::uint32_t rank) const {
    return shared::fenwick_below<double>(nodes_.data(), rank);
  }

 private:
  Buffer<double> nodes_;
  std::span<const double> weights_;
};

// Without ties or censoring, a subject's rank serves as all four members of its Place. No other
// subject has that rank, and the subject is not yet in the tree when it is visited.
HWY_INLINE Place place_of(std::uint32_t rank) { return {rank, rank, rank, rank}; }
HWY_INLINE Place place_of(const Place& place) { return place; }

/// The sweep that sweep.hpp derives. Entry is a rank if y is distinct, and otherwise a Place.
template <class Tree, bool kForward, class Entry>
ConcordanceSums<std::uint64_t> sweep_along_x(const Pass& pass, std::span<const Entry> y,
                                             std::span<const double> weights,
                                             ConcordanceSums<typename Tree::Mass>* by_subject) {
  using Mass = typename Tree::Mass;
  // Data are prefetched this many steps ahead: first the ranks, and then the nodes that they name.
  constexpr std::size_t kFar = 48;
  constexpr std::size_t kNear = 12;
  const std::size_t n = y.size();
  const auto position = [n](std::size_t step) { return kForward ? step : n - 1 - step; };
  const auto ahead = [=](std::size_t step) { return position(std::min(step, n - 1)); };
  const std::uint32_t* query_order = (kForward ? pass.x.by_left() : pass.x.by_right()).data();
  const std::uint32_t* insertion_order = (kForward ? pass.x.by_right() : pass.x.by_left()).data();
  const std::uint32_t* comparable = (kForward ? pass.x.earlier() : pass.x.not_later()).data();
  const bool x_distinct = pass.x.distinct();
  const bool one_tree = pass.y.exact();
  const bool past_cache = n > (std::size_t{1} << 21);

  // If y is exact, its left and right ends have the same order, so one tree serves for both.
  Tree right_ends(n, weights);
  Tree left_ends(one_tree ? 0 : n, weights);
  const Tree& left_end_tree = one_tree ? right_ends : left_ends;
  Mass total = 0;
  std::size_t inserted = 0;
  ConcordanceSums<std::uint64_t> pairs{0, 0};
  for (std::size_t step = pass.begin; step < pass.end; ++step) {
    // This many subjects are strictly before this one in x, or after it in a backward pass.
    const std::size_t to_insert = x_distinct ? step
                                  : kForward ? comparable[step]
                                             : n - comparable[position(step)];
    for (; inserted < to_insert; ++inserted) {
      __builtin_prefetch(&y[insertion_order[ahead(inserted + kFar)]]);
      if (past_cache) {
        const Place next = place_of(y[insertion_order[ahead(inserted + kNear)]]);
        right_ends.prefetch(next.right_rank);
        left_end_tree.prefetch(next.left_rank);
      }
      const std::uint32_t subject = insertion_order[position(inserted)];
      const Place place = place_of(y[subject]);
      total += right_ends.insert(place.right_rank, subject);
      if (!one_tree) left_ends.insert(place.left_rank, subject);
    }
    __builtin_prefetch(&y[query_order[ahead(step + kFar)]]);
    if (past_cache) {
      const Place next = place_of(y[query_order[ahead(step + kNear)]]);
      right_ends.prefetch(next.earlier);
      left_end_tree.prefetch(next.not_later);
    }
    const std::uint32_t subject = query_order[position(step)];
    const Place place = place_of(y[subject]);
    const Mass below = right_ends.below(place.earlier);
    const Mass above =
        total - (std::is_same_v<Entry, Place> ? left_end_tree.below(place.not_later) : below);
    const ConcordanceSums<Mass> of_subject =
        kForward ? ConcordanceSums<Mass>{below, above} : ConcordanceSums<Mass>{above, below};
    if (by_subject != nullptr) {
      __builtin_prefetch(&by_subject[query_order[ahead(step + kFar)]], 1);
      by_subject[subject] = of_subject;
    }
    if constexpr (std::is_integral_v<Mass>) {
      pairs.concordant += of_subject.concordant;
      pairs.discordant += of_subject.discordant;
    }
  }
  return pairs;
}

template <class Tree>
ConcordanceSums<std::uint64_t> take_pass(const Pass& pass, std::span<const double> weights,
                                         ConcordanceSums<typename Tree::Mass>* by_subject) {
  if (pass.y.distinct()) {
    return pass.forward ? sweep_along_x<Tree, true>(pass, pass.y.ranks(), weights, by_subject)
                        : sweep_along_x<Tree, false>(pass, pass.y.ranks(), weights, by_subject);
  }
  return pass.forward ? sweep_along_x<Tree, true>(pass, pass.y.places(), weights, by_subject)
                      : sweep_along_x<Tree, false>(pass, pass.y.places(), weights, by_subject);
}

/// The sweep for data without ties or censoring. It is RankSet with a fixed depth, which lets every
/// address stay in a register.
///
/// Take the subject at step s, whose rank in y is r, and let b of the s before it be lower in y. Of
/// the n - 1 - s after it, r - b are then lower and the rest higher, so it is concordant with
/// b + (n - 1 - s) - (r - b) others. Reversing both orders keeps every pair's concordance, so a
/// backward pass is the same with the rank n - 1 - r.
template <std::size_t kLevels>
std::uint64_t partners_within(const Pass& pass, double* by_subject) {
  static constexpr Staircase<std::uint16_t> kWordStairs;
  static constexpr Staircase<std::uint32_t> kUpperStairs;
  const std::span ranks = pass.y.ranks();
  const std::size_t nodes = ranks.size() / 2048 + 1;
  Buffer<std::uint64_t> all_bits(nodes * 32, 0);
  Buffer<std::uint16_t> all_words(nodes * 32, 0);
  std::array<Buffer<std::uint32_t>, kLevels> all_upper;
  std::array<std::uint32_t*, kLevels> upper{};
  for (std::size_t level = 0; level < kLevels; ++level) {
    all_upper[level].assign((nodes >> 4 * level) + 16, 0);
    upper[level] = all_upper[level].data();
  }
  std::uint64_t* const bits = all_bits.data();
  std::uint16_t* const words = all_words.data();
  const auto last = static_cast<std::uint32_t>(ranks.size() - 1);
  const std::uint32_t* const order = pass.x.by_left().data();
  const bool forward = pass.forward;
  const auto subject_at = [=](std::size_t step) { return order[forward ? step : last - step]; };
  std::uint64_t total = 0;
  std::array<std::uint32_t, 512> batch;
  for (std::size_t first = 0; first < pass.end; first += batch.size()) {
    // The ranks are gathered, and the counts scattered, in loops of their own, so that the cache
    // misses overlap.
    const std::size_t size = std::min(batch.size(), pass.end - first);
    for (std::size_t i = 0; i < size; ++i) {
      const std::uint32_t rank = ranks[subject_at(first + i)];
      batch[i] = forward ? rank : last - rank;
    }
    for (std::size_t i = 0; i < size; ++i) {
      const std::uint32_t rank = batch[i];
      const std::uint64_t bit = std::uint64_t{1} << rank % 64;
      std::uint64_t below = __builtin_popcountll(bits[rank / 64] & (bit - 1)) + words[rank / 64];
      bits[rank / 64] |= bit;
      kWordStairs.add(words, rank / 64);
#pragma GCC unroll 5
      for (std::size_t level = 0; level < kLevels; ++level) {
        below += upper[level][rank >> (11 + 4 * level)];
        kUpperStairs.add(upper[level], rank >> (11 + 4 * level));
      }
      batch[i] = static_cast<std::uint32_t>(2 * below + last - (first + i) - rank);
      total += batch[i];
    }
    for (std::size_t i = 0; i < size && by_subject != nullptr; ++i)
      by_subject[subject_at(first + i)] = batch[i];
  }
  return total;
}

std::uint64_t partners(const Pass& pass, double* by_subject) {
  return pass.y.size() <= (1U << 15)   ? partners_within<1>(pass, by_subject)
         : pass.y.size() <= (1U << 23) ? partners_within<3>(pass, by_subject)
                                       : partners_within<5>(pass, by_subject);
}

ConcordanceSums<std::uint64_t> count(const Pass& pass, ConcordanceSums<std::uint32_t>* by_subject) {
  return take_pass<RankSet>(pass, {}, by_subject);
}

}  // namespace censtau::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace censtau::cpu {

ConcordanceSums<std::uint64_t> count_pass(censtau_simd simd, const Pass& pass,
                                          ConcordanceSums<std::uint32_t>* by_subject) {
  return CENSTAU_FOR_SIMD(simd, count)(pass, by_subject);
}

std::uint64_t count_partners(censtau_simd simd, const Pass& pass, double* by_subject) {
  return CENSTAU_FOR_SIMD(simd, partners)(pass, by_subject);
}

void weigh_pass(const Pass& pass, std::span<const double> weights,
                ConcordanceSums<double>* by_subject) {
  HWY_STATIC_DISPATCH(take_pass)<HWY_STATIC_DISPATCH(WeightTree)>(pass, weights, by_subject);
}

}  // namespace censtau::cpu
#endif
