// From a cohort to estimates: splits it by group and by missing times, and runs the method.
#pragma once

#include <span>
#include <vector>

#include "core/analysis/job.hpp"
#include "core/data/cohort.hpp"
#include "core/model/estimate.hpp"
#include "core/model/frame.hpp"

namespace censtau::core {

/// A scheduler's part of an analysis.
struct Piece {
  std::size_t first = 0;
  std::optional<std::size_t> count;    // Of the estimates; all if empty.
  std::span<const double> replicates;  // Each group's, if they are already computed.
  bool offers_windows = true;
  /// If the pairs are some of a matrix's, those that settle its method.
  std::span<const TimePair> deciding{};
};

/// Of each estimate's bootstrap; 0 if it has none that a scheduler can spread.
std::uint64_t replicates_to_spread(const Job& job);

/// For each group, an estimate for each pair.
std::vector<Estimate> analyse(const Cohort& cohort, std::span<const TimePair> pairs,
                              const Options& options, const censtau_execution& execution,
                              const Piece& piece = {});

/// For each group, `count` estimates.
Frame bootstrap_range(const Cohort& cohort, TimePair pair, const Options& options,
                      const censtau_execution& execution, std::uint64_t first, std::size_t count);

void score_tile(const Cohort& cohort, TimePair pair, const censtau_execution& execution,
                const Tile& tile, std::int8_t* scores);

}  // namespace censtau::core
