#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "core/analysis/method.hpp"
#include "core/data/rows.hpp"

namespace censtau::core {

/// A Program that starts from the weight that each row has in the replicate.
class RowProgram : public Program {
 public:
  explicit RowProgram(const Rows& rows);

  [[nodiscard]] Column mass() const { return mass_; }
  /// Each row's sum of squared weights: what pairing every subject with itself would add.
  Column self_mass();

  /// The sum of `column` over the rows that share a key, in order of key.
  Column total_by_key(Column column, std::span<const std::uint32_t> keys);

  /// `statistic` of each replicate's outputs.
  [[nodiscard]] std::vector<double> evaluate(
      const Replicates& replicates, const Context& context,
      const std::function<double(std::span<const double>)>& statistic) const;

  /// The outputs on the data itself. Each function is shown its column.
  std::vector<double> observe(
      const Context& context,
      const std::vector<std::pair<Column, std::function<void(std::span<const double>)>>>& looks);

 private:
  const Rows& rows_;
  Column mass_;
  std::optional<Column> self_mass_;
};

}  // namespace censtau::core
