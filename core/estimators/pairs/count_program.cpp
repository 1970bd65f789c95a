#include "core/estimators/pairs/count_program.hpp"

#include <algorithm>

#include "core/estimators/pairs/dominance.hpp"

namespace censtau::core {
namespace {

/// One row is before another if its highest rank is strictly below the other's lowest. Flipping y
/// turns the discordant pairs into those that are before in both coordinates.
SweepPlan plan_pairs(const Rows& rows, bool concordant) {
  Buffer<Corner> earlier;
  Buffer<Corner> later;
  for (std::uint32_t r = 0; r < rows.size(); ++r) {
    earlier.push_back({r, rows.x[r].high, concordant ? rows.y[r].high : flip(rows.y[r].low)});
    later.push_back({r, rows.x[r].low, concordant ? rows.y[r].low : flip(rows.y[r].high)});
  }
  return plan_dominance(earlier, later);
}

}  // namespace

CountOutputs::CountOutputs(RowProgram& program, bool exact, std::span<const std::int32_t> strata)
    : exact_(exact),
      weight_(program->total(program.mass())),
      self_(program->total(program.self_mass())) {
  const Rows& rows = program.rows();
  const Column mass = program.mass();
  discordant_ = program->sweep(mass, mass, plan_pairs(rows, false));
  if (exact) {
    // Whatever is neither tied nor discordant is concordant, which saves a sweep.
    squares_both_ = program->dot(mass, mass);
    squares_x_ = tie_squares(program, rows.x);
    squares_y_ = tie_squares(program, rows.y);
  } else {
    concordant_ = program->sweep(mass, mass, plan_pairs(rows, true));
  }
  if (strata.empty()) return;
  std::vector<std::uint32_t> keys(rows.size());
  for (std::size_t r = 0; r < keys.size(); ++r) keys[r] = strata[rows.subject(r)];
  const Column sizes = program.total_by_key(mass, keys);
  squares_of_strata_ = program->dot(sizes, sizes);
}

Output CountOutputs::tie_squares(RowProgram& program, std::span<const shared::Rank> ranks) const {
  std::vector<std::uint32_t> keys;
  for (const shared::Rank rank : ranks) keys.push_back(rank.low);
  // Exact times take the ranks 2, 4, 6 and so on.
  const bool distinct = *std::max_element(keys.begin(), keys.end()) == 2 * keys.size();
  if (distinct) return squares_both_;
  const Column ties = program.total_by_key(program.mass(), keys);
  return program->dot(ties, ties);
}

// A group of total weight W holds pairs of weight (W^2 - sum w^2) / 2. The pairs tied in neither
// time follow by inclusion and exclusion. Ranking by stratum makes every pair across strata
// concordant, so those are subtracted.
PairTotals CountOutputs::totals(std::span<const double> outputs) const {
  const double square = outputs[weight_] * outputs[weight_];
  PairTotals totals;
  const double across_strata = squares_of_strata_ ? (square - outputs[*squares_of_strata_]) / 2 : 0;
  totals.all = (square - outputs[self_]) / 2 - across_strata;
  totals.discordant = outputs[discordant_];
  if (!exact_) {
    totals.concordant = outputs[concordant_] - across_strata;
    return totals;
  }
  totals.tied_x = (outputs[squares_x_] - outputs[self_]) / 2;
  totals.tied_y = (outputs[squares_y_] - outputs[self_]) / 2;
  const double untied =
      ((square - outputs[squares_x_]) - (outputs[squares_y_] - outputs[squares_both_])) / 2;
  totals.concordant = untied - totals.discordant - across_strata;
  return totals;
}

}  // namespace censtau::core
