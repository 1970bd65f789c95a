#pragma once

#include "core/estimators/pairs/row_program.hpp"
#include "core/estimators/pairs/totals.hpp"

namespace censtau::core {

/// Adds the steps that give a replicate's PairTotals. Copies of one subject count as a pair like
/// any other two subjects.
class CountOutputs {
 public:
  /// Ties are totalled only if both times are `exact`; no other estimator needs them. With the
  /// subjects' `strata`, the rows must be ranked by rank_by_stratum().
  CountOutputs(RowProgram& program, bool exact, std::span<const std::int32_t> strata = {});

  [[nodiscard]] PairTotals totals(std::span<const double> outputs) const;

 private:
  Output tie_squares(RowProgram& program, std::span<const shared::Rank> ranks) const;

  bool exact_;
  Output weight_;
  Output self_;
  Output discordant_ = 0;
  Output concordant_ = 0;
  Output squares_x_ = 0;
  Output squares_y_ = 0;
  Output squares_both_ = 0;
  std::optional<Output> squares_of_strata_;
};

}  // namespace censtau::core
