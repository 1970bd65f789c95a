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

/// Row k has ones after position k: what an insertion under child k adds to a node.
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

/// A set of distinct ranks that counts its members below a rank. It is a bit a rank under nodes of
/// running counts, one cache line each: 25 times smaller than a Fenwick tree, and without its
/// unpredictable loops.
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

// A distinct rank is never in the tree when its own subject asks, so it serves as all four.
HWY_INLINE Place place_of(std::uint32_t rank) { return {rank, rank, rank, rank}; }
HWY_INLINE Place place_of(const Place& place) { return place; }

template <class Tree, bool kForward, class Entry>
Met<std::uint64_t> walk(const Pass& pass, std::span<const Entry> y, std::span<const double> weights,
                        Met<typename Tree::Mass>* by_subject) {
  using Mass = typename Tree::Mass;
  constexpr std::size_t kFar = 48;
  constexpr std::size_t kNear = 12;
  const std::size_t n = y.size();
  const auto at = [n](std::size_t step) { return kForward ? step : n - 1 - step; };
  const auto ahead = [=](std::size_t step) { return at(std::min(step, n - 1)); };
  const std::uint32_t* asking = (kForward ? pass.x.by_left() : pass.x.by_right()).data();
  const std::uint32_t* joining = (kForward ? pass.x.by_right() : pass.x.by_left()).data();
  const std::uint32_t* reach = (kForward ? pass.x.earlier() : pass.x.not_later()).data();
  const bool x_distinct = pass.x.distinct();
  const bool one_tree = pass.y.exact();
  const bool past_cache = n > (std::size_t{1} << 21);

  Tree rights(n, weights);
  Tree lefts(one_tree ? 0 : n, weights);
  const Tree& upper = one_tree ? rights : lefts;
  Mass total = 0;
  std::size_t joined = 0;
  Met<std::uint64_t> pairs{0, 0};
  for (std::size_t step = pass.begin; step < pass.end; ++step) {
    const std::size_t due = x_distinct ? step : kForward ? reach[step] : n - reach[at(step)];
    for (; joined < due; ++joined) {
      __builtin_prefetch(&y[joining[ahead(joined + kFar)]]);
      if (past_cache) {
        const Place next = place_of(y[joining[ahead(joined + kNear)]]);
        rights.prefetch(next.right_rank);
        upper.prefetch(next.left_rank);
      }
      const std::uint32_t subject = joining[at(joined)];
      const Place place = place_of(y[subject]);
      total += rights.insert(place.right_rank, subject);
      if (!one_tree) lefts.insert(place.left_rank, subject);
    }
    __builtin_prefetch(&y[asking[ahead(step + kFar)]]);
    if (past_cache) {
      const Place next = place_of(y[asking[ahead(step + kNear)]]);
      rights.prefetch(next.earlier);
      upper.prefetch(next.not_later);
    }
    const std::uint32_t subject = asking[at(step)];
    const Place place = place_of(y[subject]);
    const Mass below = rights.below(place.earlier);
    const Mass above =
        total - (std::is_same_v<Entry, Place> ? upper.below(place.not_later) : below);
    const Met<Mass> met = kForward ? Met<Mass>{below, above} : Met<Mass>{above, below};
    if (by_subject != nullptr) {
      __builtin_prefetch(&by_subject[asking[ahead(step + kFar)]], 1);
      by_subject[subject] = met;
    }
    if constexpr (std::is_integral_v<Mass>) {
      pairs.concordant += met.concordant;
      pairs.discordant += met.discordant;
    }
  }
  return pairs;
}

template <class Tree>
Met<std::uint64_t> take_pass(const Pass& pass, std::span<const double> weights,
                             Met<typename Tree::Mass>* by_subject) {
  if (pass.y.distinct()) {
    return pass.forward ? walk<Tree, true>(pass, pass.y.ranks(), weights, by_subject)
                        : walk<Tree, false>(pass, pass.y.ranks(), weights, by_subject);
  }
  return pass.forward ? walk<Tree, true>(pass, pass.y.places(), weights, by_subject)
                      : walk<Tree, false>(pass, pass.y.places(), weights, by_subject);
}

/// RankSet's counts with their depth fixed, for the case that is nothing but a permutation. That
/// lets every address stay in a register.
template <std::size_t kLevels>
Ascents ascents_within(std::span<const std::uint32_t> subjects,
                       std::span<const std::uint32_t> ranks) {
  static constexpr Staircase<std::uint16_t> kWordStairs;
  static constexpr Staircase<std::uint32_t> kUpperStairs;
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
  std::uint64_t pairs = 0;
  std::uint64_t rank_sum = 0;
  std::array<std::uint32_t, 512> batch;
  for (; !subjects.empty(); subjects = subjects.subspan(std::min(batch.size(), subjects.size()))) {
    // Gathered apart, so that the cache misses overlap.
    const std::span some = std::span(batch).first(std::min(batch.size(), subjects.size()));
    for (std::size_t i = 0; i < some.size(); ++i) some[i] = ranks[subjects[i]];
    for (const std::uint32_t rank : some) {
      const std::uint64_t bit = std::uint64_t{1} << rank % 64;
      rank_sum += rank;
      pairs += __builtin_popcountll(bits[rank / 64] & (bit - 1)) + words[rank / 64];
      bits[rank / 64] |= bit;
      kWordStairs.add(words, rank / 64);
#pragma GCC unroll 5
      for (std::size_t level = 0; level < kLevels; ++level) {
        pairs += upper[level][rank >> (11 + 4 * level)];
        kUpperStairs.add(upper[level], rank >> (11 + 4 * level));
      }
    }
  }
  return {pairs, rank_sum};
}

Ascents ascents(std::span<const std::uint32_t> subjects, std::span<const std::uint32_t> ranks) {
  return ranks.size() <= (1U << 15)   ? ascents_within<1>(subjects, ranks)
         : ranks.size() <= (1U << 23) ? ascents_within<3>(subjects, ranks)
                                      : ascents_within<5>(subjects, ranks);
}

Met<std::uint64_t> count(const Pass& pass, Met<std::uint32_t>* by_subject) {
  return take_pass<RankSet>(pass, {}, by_subject);
}

}  // namespace censtau::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace censtau::cpu {

Met<std::uint64_t> count_pass(censtau_simd simd, const Pass& pass, Met<std::uint32_t>* by_subject) {
  return CENSTAU_FOR_SIMD(simd, count)(pass, by_subject);
}

Ascents count_ascents(censtau_simd simd, std::span<const std::uint32_t> subjects,
                      std::span<const std::uint32_t> ranks) {
  return CENSTAU_FOR_SIMD(simd, ascents)(subjects, ranks);
}

void weigh_pass(const Pass& pass, std::span<const double> weights, Met<double>* by_subject) {
  HWY_STATIC_DISPATCH(take_pass)<HWY_STATIC_DISPATCH(WeightTree)>(pass, weights, by_subject);
}

}  // namespace censtau::cpu
#endif
