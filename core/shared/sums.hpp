// The linear and bilinear steps of a Program. `Lanes` gives the types Mass (a column's entries) and
// Real (outputs), and widen(), from one to the other.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/shared/exact_sums.hpp"
#include "core/shared/fenwick.hpp"

namespace censtau::shared {

/// One replicate at a time.
template <class Entry>
struct SingleLane {
  using Mass = Entry;
  using Real = double;
  static constexpr bool kCounts = sizeof(Entry) < sizeof(double);
  static CENSTAU_SHARED Real widen(Mass mass) { return static_cast<Real>(mass); }
  static CENSTAU_SHARED bool any(bool holds) { return holds; }
};

/// A sparse matrix in compressed rows, of which gather_row multiplies one by a column.
struct GatherView {
  /// Each row's first entry; null if each row has one entry.
  const std::uint32_t* starts;
  const std::uint32_t* index;
  /// Each entry's coefficient; null if they are all 1.
  const double* coefficient;
};

template <class Lanes, class In>
CENSTAU_SHARED typename Lanes::Mass gather_row(const GatherView& gather, In in, std::size_t row) {
  const std::size_t begin = gather.starts != nullptr ? gather.starts[row] : row;
  const std::size_t end = gather.starts != nullptr ? gather.starts[row + 1] : row + 1;
  typename Lanes::Mass sum{};
  if constexpr (!Lanes::kCounts) {
    if (gather.coefficient != nullptr) {
      for (std::size_t e = begin; e < end; ++e) sum += in[gather.index[e]] * gather.coefficient[e];
      return sum;
    }
  }
  for (std::size_t e = begin; e < end; ++e) sum += in[gather.index[e]];
  return sum;
}

/// A long sum adds up blocks of this many rows, then the blocks, which fixes its rounding.
inline constexpr std::size_t kSumBlock = 256;

template <class Lanes, class In>
CENSTAU_SHARED typename Lanes::Real sum_block(In a, In b, bool product, std::size_t block,
                                              std::size_t rows) {
  const std::size_t begin = block * kSumBlock;
  const std::size_t end = begin + kSumBlock < rows ? begin + kSumBlock : rows;
  if (!product) {
    typename Lanes::Mass sum{};
    for (std::size_t row = begin; row < end; ++row) sum += a[row];
    return Lanes::widen(sum);
  }
  typename Lanes::Real sum{};
  for (std::size_t row = begin; row < end; ++row) {
    sum += Lanes::widen(a[row]) * Lanes::widen(b[row]);
  }
  return sum;
}

struct SweepSource {
  std::uint32_t row;
  std::uint32_t slot;
};

struct SweepTarget {
  std::uint32_t row;
  /// The target pairs with those of the first `sources` sources that are in the first `slots`
  /// slots.
  std::uint32_t slots;
  std::uint32_t sources;
};

/// A sweep sums target mass times source mass over the pairs that are ordered in two keys, in O(n
/// log n). Sources enter a Fenwick tree in order of one key, at a slot that is their rank in the
/// other, and each target reads a prefix sum. Whoever sets a target's two counts decides whether
/// ties are in or out.
struct SweepView {
  const SweepSource* sources;
  const SweepTarget* targets;
  std::uint32_t slots;
};

template <class Lanes, class In, class Tree>
CENSTAU_SHARED void insert_sources(const SweepView& sweep, std::uint32_t begin, std::uint32_t end,
                                   In source, typename Lanes::Real source_total, Tree tree) {
  for (std::uint32_t s = begin; s < end; ++s) {
    typename Lanes::Mass mass = source[sweep.sources[s].row];
    if constexpr (!Lanes::kCounts) mass = snap(mass, source_total);
    fenwick_add(tree, sweep.slots, sweep.sources[s].slot, mass);
  }
}

/// How many sources the targets before `target` have brought into the tree.
CENSTAU_SHARED std::uint32_t sources_before(const SweepView& sweep, std::size_t target) {
  return target == 0 ? 0 : sweep.targets[target - 1].sources;
}

/// Returns the sweep's sum over targets `begin` to `end` - 1, given the tree as the earlier targets
/// leave it. Every addition is exact, so pieces add up to the whole.
template <class Lanes, class In, class Tree>
CENSTAU_SHARED typename Lanes::Real sweep_targets(const SweepView& sweep, std::size_t begin,
                                                  std::size_t end, In source, In target,
                                                  typename Lanes::Real source_total,
                                                  typename Lanes::Real target_total, Tree tree) {
  using Real = typename Lanes::Real;
  const Real bound = source_total * target_total;
  Real sum{};
  std::uint32_t inserted = sources_before(sweep, begin);
  for (std::size_t t = begin; t < end; ++t) {
    const SweepTarget step = sweep.targets[t];
    insert_sources<Lanes>(sweep, inserted, step.sources, source, source_total, tree);
    inserted = step.sources;
    Real term = Lanes::widen(target[step.row]) *
                Lanes::widen(fenwick_below<typename Lanes::Mass>(tree, step.slots));
    if constexpr (!Lanes::kCounts) term = snap(term, bound);
    sum += term;
  }
  return sum;
}

}  // namespace censtau::shared
