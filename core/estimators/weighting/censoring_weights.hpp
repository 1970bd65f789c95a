#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/estimators/pairs/row_program.hpp"

namespace censtau::core {

/// The inverse-probability-of-censoring weights 1 / G(t), where G(t) = P(C >= t) is the reverse
/// Kaplan-Meier estimate, refitted in each replicate:
///   G(t) = product over censoring times c < t of (1 - censored at c / at risk at c).
/// At a tie, events leave the risk set first. `uncensored` in tests/reference/windows.py is the
/// plain version.
class CensoringWeights {
 public:
  /// `ranks` are those of rank_follow_up(), one for each row.
  CensoringWeights(RowProgram& program, std::vector<std::uint32_t> ranks);

  /// Entry k holds the weight after k censoring times.
  [[nodiscard]] Column curve() const { return curve_; }
  /// For each censoring time in order, one row that is censored there.
  [[nodiscard]] const std::vector<std::uint32_t>& censored_rows() const { return censored_rows_; }

  /// Multiplies each row by 1 / G at its entry of `ranks`, which default to those that G was fitted
  /// to. A row with a censored rank gets 0.
  Column weigh(Column column, std::span<const std::uint32_t> ranks);
  Column weigh(Column column) { return weigh(column, ranks_); }
  /// Multiplies by 1 / G^2 instead, since both members of a pair must stay uncensored.
  Column weigh_squared(Column column, std::span<const std::uint32_t> ranks);
  Column weigh_squared(Column column) { return weigh_squared(column, ranks_); }
  /// Multiplies by 1 / (G(t) G(max(t, start))), the weight of a pair whose earlier event is the
  /// row's, at t. The later member must be followed at least to the window's `start`.
  Column weigh_pair(Column column, std::span<const std::uint32_t> ranks, std::uint32_t start);

 private:
  /// Each rank's position in curve(). A censored rank takes the last entry, which is 0.
  [[nodiscard]] std::vector<std::uint32_t> entries(std::span<const std::uint32_t> ranks) const;

  RowProgram& program_;
  std::vector<std::uint32_t> ranks_;
  /// The number of censoring times before each distinct time, indexed by rank / 2.
  std::vector<std::uint32_t> censorings_before_;
  std::vector<std::uint32_t> censored_rows_;
  Column curve_;
  std::optional<Column> squared_;
};

}  // namespace censtau::core
