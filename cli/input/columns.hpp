// From a column's text to values.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "cli/input/table.hpp"

namespace censtau::cli {

/// NaN where the value is missing.
std::vector<double> read_numbers(const Table& table, std::size_t column);

/// 1 for an event, 0 for a censoring, and NaN where the value is missing.
std::vector<double> read_events(const Table& table, std::size_t column);

/// The distinct labels in order, by number if all are numbers, and each row's place among them.
struct Factor {
  std::vector<std::string> labels;
  std::vector<std::int32_t> codes;
};
Factor read_factor(const Table& table, std::size_t column);

}  // namespace censtau::cli
