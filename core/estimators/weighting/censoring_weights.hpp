#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/estimators/pairs/row_program.hpp"

namespace censtau::core {

/// 1 / G(t-), where G is the reverse Kaplan-Meier estimate of the censoring time's survival
/// function, refitted in each replicate. At a tie, events leave the risk set first.
class CensoringWeights {
 public:
  /// From each row's follow-up, as rank_follow_up ranks it.
  CensoringWeights(RowProgram& program, std::vector<std::uint32_t> ranks);

  /// Entry k holds the weight after k censoring times.
  [[nodiscard]] Column curve() const { return curve_; }
  /// A row that is censored at each of those times.
  [[nodiscard]] const std::vector<std::uint32_t>& censored_rows() const { return censored_rows_; }

  /// Each row times the weight at its rank, or at its own; 0 where that is not an event's.
  Column weigh(Column column, std::span<const std::uint32_t> ranks);
  Column weigh(Column column) { return weigh(column, ranks_); }
  /// The same with the square of the weight: both members of a pair must stay uncensored.
  Column weigh_twice(Column column, std::span<const std::uint32_t> ranks);
  Column weigh_twice(Column column) { return weigh_twice(column, ranks_); }
  /// For a pair in which the row is first, and the other must be followed to the window's start.
  Column weigh_pair(Column column, std::span<const std::uint32_t> ranks, std::uint32_t start);

 private:
  [[nodiscard]] std::vector<std::uint32_t> entries(std::span<const std::uint32_t> ranks) const;

  RowProgram& program_;
  std::vector<std::uint32_t> ranks_;
  std::vector<std::uint32_t> censorings_before_;  // By half the rank.
  std::vector<std::uint32_t> censored_rows_;
  Column curve_;
  std::optional<Column> squared_;
};

}  // namespace censtau::core
