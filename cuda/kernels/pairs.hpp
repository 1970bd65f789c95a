// Pair counts in O(n^2), by comparing every pair of subjects a tile at a time in shared memory.
#pragma once

#include "core/backend/ranges.hpp"
#include "core/shared/order.hpp"
#include "cuda/memory.hpp"

namespace censtau::cuda {

struct RankedTimes {
  std::size_t subjects;
  const shared::Rank* ranks;  // The times follow one another.
  const double* weights;      // This is null without weights.
  /// These are the weights as whole multiples of `unit`, so that one scan can run over many pairs
  /// of times exactly.
  const std::uint64_t* whole_weights;
  double unit;
};

/// For pair of times p, row 2p holds the concordant sums and row 2p + 1 the discordant sums.
struct PairOutput {
  double* by_subject;
  /// Without weights, each row's sum is added here.
  unsigned long long* totals;
};

void compare_pairs(const Stream& stream, RankedTimes times, const core::TimePair* pairs,
                   std::size_t pair_count, PairOutput output);

void write_scores(const Stream& stream, const shared::Rank* x, const shared::Rank* y,
                  core::Tile tile, std::int8_t* scores);

/// Succeeds if this build has code that the current device can run.
cudaError_t find_kernels();

}  // namespace censtau::cuda
