#pragma once

#include <optional>
#include <string>

#include "cli/input/columns.hpp"

namespace censtau::cli {

/// A TIME of the command line, matched to a table's columns.
class TimeSpec {
 public:
  /// Marks the columns as wanted.
  TimeSpec(const std::string& text, Table& table);

  /// Every name that the text could mean a column by.
  static std::vector<std::string> possible_names(const std::string& text);

  [[nodiscard]] std::vector<std::size_t> time_columns() const;
  /// For each of the table's rows.
  [[nodiscard]] Ends read(const ColumnReader& reader, bool closed) const;
  [[nodiscard]] std::string describe(const Table& table, const Ends& ends) const;

 private:
  enum Kind { kOneColumn, kInterval, kEvent };

  Kind kind_ = kOneColumn;
  std::size_t first_ = 0;
  std::size_t second_ = 0;
  std::optional<std::string> event_value_;
};

}  // namespace censtau::cli
