#pragma once

#include <vector>

#include "core/shared/impute.hpp"

namespace censtau::core {

/// Owns the arrays that a shared::ImputeView points to. They hold cumulative probabilities, which a
/// draw inverts. Rows are added in order, option by option.
struct ImputePlan {
  void add_option(double probability, shared::ImputeRange range) {
    const bool first = option_sums.size() == option_starts.back();
    option_sums.push_back(first ? probability : option_sums.back() + probability);
    ranges.push_back(range);
  }
  void end_row() { option_starts.push_back(static_cast<std::uint32_t>(option_sums.size())); }
  void add_entry(double mass) { table_sums.push_back(sum_before(table_sums.size()) + mass); }
  [[nodiscard]] double sum_before(std::size_t entry) const {
    return entry == 0 ? 0 : table_sums[entry - 1];
  }

  std::vector<std::uint32_t> member_rows;
  std::vector<std::uint32_t> option_starts{0};
  std::vector<double> option_sums;
  std::vector<shared::ImputeRange> ranges;
  std::vector<double> table_sums;
};

}  // namespace censtau::core
