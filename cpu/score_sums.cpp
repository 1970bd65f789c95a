// The subjects are taken in ascending order of a score, and each enters two trees over the slots:
// as a case at its slot, and as a control over its range. What a tree holds when a subject is
// reached therefore has a lower score. Subjects with equal scores read the trees both before and
// after they all enter. That is O(n log slots) a score, and needs no ranks in the subjects' order.
#include "cpu/score_sums.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "core/data/key_sort.hpp"
#include "core/support/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/score_sums.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace censtau::cpu::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// A tree of prefix sums whose nodes are cache lines. An entry holds the mass of the children
/// before it in its node, so an addition is one masked vector sum at each level, and a prefix is
/// one entry from each level. Unlike a Fenwick tree's, these loops have no branch to mispredict.
/// The number of levels is fixed at compile time so that they unroll.
template <class Mass, int kLevels>
class PrefixTree {
 public:
  static constexpr std::uint32_t kWidth = 64 / sizeof(Mass);
  static constexpr int kBits = std::countr_zero(kWidth);

  /// It takes the positions from 0 to `last`, and its entries are held in `memory`.
  PrefixTree(std::uint32_t last, core::Buffer<Mass>& memory) {
    const auto size_of = [last](int level) {
      return ((std::size_t{last} >> (kBits * level)) | (kWidth - 1)) + 1;
    };
    std::size_t size = 0;
    for (int level = 0; level < kLevels; ++level) size += size_of(level);
    memory.assign(size, 0);
    levels_[0] = memory.data();
    for (int level = 1; level < kLevels; ++level)
      levels_[level] = levels_[level - 1] + size_of(level - 1);
  }

  HWY_INLINE void add(std::uint32_t position, Mass mass) const {
    const hn::CappedTag<Mass, kWidth> d;
    const auto masses = hn::Set(d, mass);
    for (Mass* const entries : levels_) {
      Mass* const node = entries + (position & ~(kWidth - 1));
      const Mass* const is_after = kAfter[position % kWidth].data();
      for (std::size_t lane = 0; lane < kWidth; lane += hn::MaxLanes(d)) {
        const auto added = hn::And(masses, hn::Load(d, is_after + lane));
        hn::Store(hn::Add(hn::Load(d, node + lane), added), d, node + lane);
      }
      position >>= kBits;
    }
  }

  /// Returns the mass at the positions strictly before this one.
  [[nodiscard]] HWY_INLINE Mass before(std::uint32_t position) const {
    Mass sum = 0;
    for (const Mass* const entries : levels_) {
      sum += entries[position];
      position >>= kBits;
    }
    return sum;
  }

  HWY_INLINE void prefetch(std::uint32_t position) const {
    __builtin_prefetch(levels_[0] + position);
  }

 private:
  /// For each child of a node, a mask of the entries after it.
  alignas(64) static constexpr auto kAfter = [] {
    std::array<std::array<Mass, kWidth>, kWidth> masks{};
    for (std::size_t child = 0; child < kWidth; ++child)
      std::fill(masks[child].begin() + child + 1, masks[child].end(), static_cast<Mass>(-1));
    return masks;
  }();

  std::array<Mass*, kLevels> levels_{};
};

/// The controls' tree holds each range as +mass at its end and -mass at its first slot, in reverse
/// order of the slots. The mass that covers a slot is then a prefix. The sums may wrap round on the
/// way, but their results are in range. A subject that is no case adds its mass of 0 all the same,
/// which is quicker than a branch.
template <class Mass, int kLevels>
void sweep_with(const core::ComparablePairs& pairs, const core::SortedItems& order,
                shared::ScoreSums* sums) {
  using Tree = PrefixTree<Mass, kLevels>;
  const std::uint32_t slots = pairs.slots;
  if constexpr (Tree::kBits * kLevels < std::min<int>(32, 8 * sizeof(Mass))) {
    if (slots >> (Tree::kBits * kLevels) > 0)
      return sweep_with<Mass, kLevels + 1>(pairs, order, sums);
  }
  const std::size_t n = order.size();
  const shared::PairRoles* const subjects = pairs.subjects.data();
  std::array<core::Buffer<Mass>, 2> memory;
  const Tree cases(slots, memory[0]);
  const Tree controls(slots, memory[1]);
  const auto cases_in_range = [&](const shared::PairRoles& subject) -> std::int64_t {
    return static_cast<Mass>(cases.before(subject.end) -
                             (subject.first > 0 ? cases.before(subject.first) : 0));
  };
  for (std::size_t begin = 0, end = 0; begin < n; begin = end) {
    do {
      const std::uint32_t ahead = order.item_ahead(end);
      __builtin_prefetch(subjects + ahead);
      __builtin_prefetch(sums + ahead, 1);
      // A tree of so many levels outgrows the first cache.
      if constexpr (kLevels > 3) {
        const std::uint32_t soon = subjects[order.item(std::min(end + 8, n - 1))].end;
        cases.prefetch(soon);
        controls.prefetch(slots - soon);
      }
      const shared::PairRoles& subject = subjects[order.item(end)];
      const std::int64_t below = controls.before(slots - subject.slot);
      sums[order.item(end)] = {below, below, 2 * cases_in_range(subject)};
    } while (++end < n && order.repeats(end));
    for (std::size_t p = begin; p < end; ++p) {
      const shared::PairRoles subject = subjects[order.item(p)];
      cases.add(subject.slot, static_cast<Mass>(subject.case_mass));
      controls.add(slots - subject.end, static_cast<Mass>(subject.control_mass));
      if (subject.first > 0)
        controls.add(slots - subject.first, static_cast<Mass>(0 - subject.control_mass));
    }
    for (std::size_t p = begin; p < end && end - begin > 1; ++p) {
      const shared::PairRoles& subject = subjects[order.item(p)];
      shared::ScoreSums& sum = sums[order.item(p)];
      sum.controls_not_above = controls.before(slots - subject.slot);
      sum.cases_below_twice = sum.cases_below_twice / 2 + cases_in_range(subject);
    }
  }
}

/// The narrowest lanes that hold the totals give the widest nodes, and so the fewest levels.
void sweep_score(const core::ComparablePairs& pairs, const core::SortedItems& order,
                 shared::ScoreSums* sums) {
  const std::uint64_t largest =
      std::max({pairs.case_total, pairs.control_total, std::uint64_t{pairs.slots}});
  if (largest <= UINT16_MAX) return sweep_with<std::uint16_t, 2>(pairs, order, sums);
  if (largest <= UINT32_MAX) return sweep_with<std::uint32_t, 3>(pairs, order, sums);
  sweep_with<std::uint64_t, 3>(pairs, order, sums);
}

}  // namespace censtau::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace censtau::cpu {

void sum_scores(const core::ScoreBatch& batch, const core::ScoreConsumer& consume,
                core::Workers& workers, censtau_simd simd) {
  const std::size_t n = batch.subjects();
  const std::uint32_t* const rows = batch.rows.empty() ? nullptr : batch.rows.data();
  workers.for_each_with(batch.scores.size(), [&]() -> core::Workers::Task {
    return
        [&, sums = core::Buffer<shared::ScoreSums>(batch.pairs.size() * n)](std::size_t s) mutable {
          const double* const score = batch.scores[s];
          const core::SortedItems order =
              rows == nullptr
                  ? core::sort_by_key(n, [=](std::size_t i) { return core::ordered_key(score[i]); })
                  : core::sort_by_key(
                        n, [=](std::size_t i) { return core::ordered_key(score[rows[i]]); });
          for (std::size_t set = 0; set < batch.pairs.size(); ++set) {
            workers.poll();
            CENSTAU_FOR_SIMD(simd, sweep_score)(batch.pairs[set], order, sums.data() + set * n);
          }
          consume(s, sums);
        };
  });
}

}  // namespace censtau::cpu
#endif
