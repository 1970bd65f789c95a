// The pairs of two times within a sample's strata, or all of them if it has none. Ranked stratum by
// stratum, every pair across strata is concordant, so one sweep counts the rest.
#pragma once

#include <array>

#include "core/estimators/pairs/totals.hpp"

namespace censtau::core {

/// As rank_times(), with every subject of a stratum before those of the next. `strata` may be
/// empty.
Buffer<shared::Rank> rank_by_stratum(const Times& time, std::span<const std::int32_t> strata);

/// A time with that order.
Times by_stratum(const Times& time, std::span<const std::int32_t> strata);

/// How the score S = C - D spreads about its mean, were the times independent.
struct ScoreSpread {
  double variance;
  double degrees;  // Of Student's t.
  /// Taken from |S| for the steps between its values.
  double continuity = 0;
};

class PairScores {
 public:
  PairScores(const Sample& given, const Times& x, const Times& y, const Context& context);
  PairScores(const PairScores&) = delete;
  PairScores& operator=(const PairScores&) = delete;

  [[nodiscard]] PairTotals whole() const;
  [[nodiscard]] PairTotals without(std::size_t unit) const;
  [[nodiscard]] censtau_pair_counts counts() const { return counts_; }

  /// Sets the p-value of independence, and names the test.
  void test(Estimate& estimate) const;
  /// Ties in y are ignored if it holds residuals, whose ties are accidents.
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
  /// Of the two times; and of the stratum with itself, whose concordant pairs are those across.
  std::array<PairSums, 2> sums_;
  std::array<std::optional<SampleTotals>, 2> totals_;
  censtau_pair_counts counts_{};
};

}  // namespace censtau::core
