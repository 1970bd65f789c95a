#pragma once

#include <algorithm>
#include <span>

#include "core/backend/program.hpp"

namespace censtau::core {

/// A program's columns on the data, and the statistic's slopes by their entries so far. A step
/// passes those of what it wrote on to what it read.
struct SlopedColumns {
  [[nodiscard]] std::span<const double> values(Column column) const {
    return all_values.subspan(column.offset, column.size);
  }
  [[nodiscard]] std::span<double> slopes(Column column) const {
    return all_slopes.subspan(column.offset, column.size);
  }
  [[nodiscard]] bool matters(Column column) const {
    return std::ranges::any_of(slopes(column), [](double slope) { return slope != 0; });
  }

  std::span<const double> all_values;
  std::span<double> all_slopes;
};

}  // namespace censtau::core
