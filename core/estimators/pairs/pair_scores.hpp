// Kendall's score S = C - D over the pairs within strata, or over all pairs if there are none, and
// its variance under independence. When both times are ranked stratum by stratum, every pair across
// strata is concordant. So one sweep counts all the strata, and the pairs across them are then
// subtracted. tests/python/test_strata.py checks it.
#pragma once

#include <array>

#include "core/estimators/pairs/totals.hpp"

namespace censtau::core {

/// As rank_times(), with every subject of a stratum before those of the next. `strata` may be
/// empty.
Buffer<shared::Rank> rank_by_stratum(const Times& time, std::span<const std::int32_t> strata);

/// A time whose values are those ranks.
Times by_stratum(const Times& time, std::span<const std::int32_t> strata);

/// The distribution of the score S = C - D under independence.
struct ScoreSpread {
  double variance;
  double degrees;  // The degrees of freedom of Student's t.
  /// The continuity correction, which is subtracted from |S|.
  double continuity = 0;
};

class PairScores {
 public:
  PairScores(const Sample& original, const Times& x, const Times& y, const Context& context);
  PairScores(const PairScores&) = delete;
  PairScores& operator=(const PairScores&) = delete;

  [[nodiscard]] PairTotals whole() const;
  [[nodiscard]] PairTotals without(std::size_t unit) const;
  [[nodiscard]] censtau_pair_counts counts() const { return counts_; }

  /// Sets the p-value of independence, and names the test.
  void test(Estimate& estimate) const;
  /// If y holds residuals, its ties are accidents and are ignored.
  [[nodiscard]] ScoreSpread spread(bool of_residuals = false) const;

 private:
  [[nodiscard]] bool stratified() const { return !sample_.strata.empty(); }
  [[nodiscard]] bool independent_subjects() const {
    return sample_.weights.empty() && sample_.clusters.empty();
  }
  [[nodiscard]] double variance_of_permutations(bool of_residuals) const;
  [[nodiscard]] double unbiased_variance() const;

  Sample sample_;
  bool exact_;
  /// Entry 0 is for the two times. Entry 1 is for the stratum paired with itself, whose concordant
  /// pairs are those across strata.
  std::array<PairSums, 2> sums_;
  std::array<std::optional<SampleTotals>, 2> totals_;
  censtau_pair_counts counts_{};
};

}  // namespace censtau::core
