#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "core/data/rows.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// Adds steps to a Program in terms of rows, which are groups of equal subjects.
class RowProgram {
 public:
  RowProgram(Program& program, const Rows& rows);

  Program* operator->() { return &program_; }
  [[nodiscard]] const Rows& rows() const { return rows_; }

  /// Each row's total weight in the replicate: the sum of multiplicity times sampling weight or
  /// frequency.
  [[nodiscard]] Column mass() const { return mass_; }
  /// Each row's sum of squared weights: what pairing every subject with itself would add.
  Column self_mass();

  /// The sum of `column` over the rows that share a key, in order of key.
  Column total_by_key(Column column, std::span<const std::uint32_t> keys);
  /// The column, with 0 for the rows that are not kept.
  Column where(Column column, const std::function<bool(std::uint32_t row)>& kept);

 private:
  Program& program_;
  const Rows& rows_;
  Column mass_;
  std::optional<Column> self_mass_;
};

/// Runs the program on each replicate, and returns `statistic` of each one's outputs.
std::vector<double> evaluate(const Program& program, const Replicates& replicates,
                             const Context& context,
                             const std::function<double(std::span<const double>)>& statistic);

}  // namespace censtau::core
