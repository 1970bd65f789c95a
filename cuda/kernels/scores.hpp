#pragma once

#include <cstdint>

#include "core/shared/score_sums.hpp"
#include "cuda/memory.hpp"

namespace censtau::cuda {

/// Each array holds one score's subjects after another's.
struct SortedScores {
  std::size_t subjects;
  std::size_t scores;
  const double* values;
  /// Once they are sorted, these are each score's keys in ascending order, and their places in
  /// `values`.
  std::uint64_t* keys;
  std::uint32_t* items;
};

struct ScoreSweep {
  SortedScores sorted;
  const shared::PairRoles* roles;
  std::uint32_t slots;
  /// Each score has a Fenwick tree of slots + 1 nodes for the cases, and then one for the controls.
  /// They and the sums must be 0 before the first launch.
  unsigned long long* trees;
  shared::ScoreSums* sums;
  std::size_t sums_stride;
  /// This launch enters the subjects at these positions in each score's order.
  std::size_t begin;
  std::size_t end;
};

void sort_scores(const Stream& stream, const SortedScores& sorted);
void sweep_scores(const Stream& stream, const ScoreSweep& sweep);

}  // namespace censtau::cuda
