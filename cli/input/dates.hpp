#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "cli/input/table.hpp"

namespace censtau::cli {

bool looks_like_date(std::string_view text);

/// How a table writes dates.
class DateFormat {
 public:
  /// Fails if the order of day and month matters and neither it nor the columns tell it.
  DateFormat(const Table& table, std::span<const std::size_t> columns, DateOrder order);

  /// Days since 1970. Fails, naming the cell, if it is not a date.
  [[nodiscard]] double days(std::size_t row, std::size_t column) const;
  /// "day first" or "month first" if any date needed it, and otherwise nothing.
  [[nodiscard]] std::string describe() const;

 private:
  const Table& table_;
  DateOrder order_;
};

}  // namespace censtau::cli
