#include "core/pairs/count_program.hpp"

#include <algorithm>

#include "core/pairs/dominance.hpp"

namespace censtau::core {
namespace {

SweepPlan plan_pairs(const Rows& rows, bool concordant) {
  std::vector<Corner> earlier;
  std::vector<Corner> later;
  for (std::uint32_t r = 0; r < rows.size(); ++r) {
    earlier.push_back({r, rows.x[r].high, concordant ? rows.y[r].high : flip(rows.y[r].low)});
    later.push_back({r, rows.x[r].low, concordant ? rows.y[r].low : flip(rows.y[r].high)});
  }
  return plan_dominance(earlier, later);
}

}  // namespace

CountProgram::CountProgram(const Rows& rows, bool exact)
    : RowProgram(rows), exact_(exact), weight_(total(mass())), self_(total(self_mass())) {
  discordant_ = sweep(mass(), mass(), plan_pairs(rows, false));
  if (exact) {
    // Whatever is neither tied nor discordant is concordant, which saves a sweep.
    squares_both_ = dot(mass(), mass());
    squares_x_ = tie_squares(rows.x);
    squares_y_ = tie_squares(rows.y);
  } else {
    concordant_ = sweep(mass(), mass(), plan_pairs(rows, true));
  }
}

Output CountProgram::tie_squares(std::span<const shared::Rank> ranks) {
  std::vector<std::uint32_t> keys;
  for (const shared::Rank rank : ranks) keys.push_back(rank.low);
  // Exact times take the ranks 2, 4, 6 and so on.
  const bool distinct = *std::max_element(keys.begin(), keys.end()) == 2 * keys.size();
  if (distinct) return squares_both_;
  const Column ties = total_by_key(mass(), keys);
  return dot(ties, ties);
}

PairTotals CountProgram::totals(std::span<const double> outputs) const {
  const double square = outputs[weight_] * outputs[weight_];
  PairTotals totals;
  totals.all = (square - outputs[self_]) / 2;
  totals.discordant = outputs[discordant_];
  if (!exact_) {
    totals.concordant = outputs[concordant_];
    return totals;
  }
  totals.tied_x = (outputs[squares_x_] - outputs[self_]) / 2;
  totals.tied_y = (outputs[squares_y_] - outputs[self_]) / 2;
  const double untied =
      ((square - outputs[squares_x_]) - (outputs[squares_y_] - outputs[squares_both_])) / 2;
  totals.concordant = untied - totals.discordant;
  return totals;
}

}  // namespace censtau::core
