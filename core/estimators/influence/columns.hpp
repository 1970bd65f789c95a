#pragma once

#include <algorithm>
#include <span>

#include "core/backend/program.hpp"

namespace censtau::core {

/// A program's columns on the data, and their adjoints. An entry's adjoint is the derivative of the
/// statistic with respect to it. In this folder, d_v names the adjoint of v, and d_dv a partial
/// derivative of one step. The reverse pass of a step reads the adjoints of its outputs, and adds
/// to those of its inputs.
struct AdjointColumns {
  [[nodiscard]] std::span<const double> values(Column column) const {
    return all_values.subspan(column.offset, column.size);
  }
  [[nodiscard]] std::span<double> adjoints(Column column) const {
    return all_adjoints.subspan(column.offset, column.size);
  }
  [[nodiscard]] bool has_adjoint(Column column) const {
    return std::ranges::any_of(adjoints(column), [](double adjoint) { return adjoint != 0; });
  }

  std::span<const double> all_values;
  std::span<double> all_adjoints;
};

}  // namespace censtau::core
