// Columns of ranks for the product over bit planes, and its counts as one list.
#pragma once

#include <vector>

#include "core/backend/backend.hpp"
#include "tests/support/cohorts.hpp"

namespace testing_support {

struct RankColumns {
  /// Permutations if `distinct`; and otherwise ties, intervals and values that span every rank.
  RankColumns(std::size_t subjects, std::size_t columns, bool distinct, std::uint64_t seed) {
    Random random(seed);
    for (std::size_t entry = 0; entry < subjects * columns; ++entry) {
      const std::size_t i = entry % subjects;
      const auto rank = static_cast<std::int16_t>(distinct ? i : random.below(subjects));
      const std::size_t kind = distinct ? 9 : random.below(10);
      low.push_back(kind < 2 ? std::int16_t{0} : rank);
      high.push_back(static_cast<std::int16_t>(kind == 0 ? 32001 : rank + (kind == 2 ? 3 : 0)));
      const std::size_t other = entry - random.below(i + 1);
      std::swap(low.back(), low[other]);
      std::swap(high.back(), high[other]);
    }
  }

  [[nodiscard]] censtau::core::ShortRanks view() const { return {low, high}; }

  std::vector<std::int16_t> low;
  std::vector<std::int16_t> high;
};

/// Calls visit(r, c, i) for each count that a tile's caller may read.
template <class Visit>
void for_each_count(const censtau::core::PlaneTile& tile, Visit visit) {
  for (std::size_t r = 0; r < tile.rows(); ++r) {
    for (std::size_t c = tile.upper ? r + 1 : 0; c < tile.columns(); ++c) {
      for (std::size_t i = 0; i < (tile.per_subject ? tile.subjects : 1); ++i) visit(r, c, i);
    }
  }
}

inline std::vector<double> plane_counts(censtau::core::Backend& backend,
                                        const censtau::core::PlaneTile& tile) {
  censtau::core::PlaneCounts counts;
  backend.count_planes(tile, counts);
  std::vector<double> flat;
  const auto take = [&](const auto& orders, std::size_t stride) {
    for_each_count(tile, [&](std::size_t r, std::size_t c, std::size_t i) {
      const std::size_t place = (r * tile.columns() + c) * stride + i;
      flat.push_back(orders.discordant.at(place));
      if (!tile.distinct) flat.push_back(orders.ordered.at(place));
    });
  };
  tile.per_subject ? take(counts.by_subject, tile.subject_stride()) : take(counts.totals, 1);
  return flat;
}

}  // namespace testing_support
