#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/input/table.hpp"

namespace censtau::cli {

/// How a table writes numbers.
class NumberFormat {
 public:
  /// `mark` is 0 to have it found. Fails if it matters and cannot be told.
  NumberFormat(const Table& table, char mark, std::vector<std::size_t> columns);

  /// The column, if every cell is missing or a number that can be read in only one way. `as_labels`
  /// also wants each to be a whole number that would be written back as it stands.
  [[nodiscard]] std::optional<std::vector<double>> read_plain(std::size_t column,
                                                              bool as_labels) const;

  [[nodiscard]] std::optional<double> parse(std::string_view text) const;
  [[nodiscard]] bool decimal_comma() const { return mark_ == ','; }

 private:
  void find_mark();

  const Table& table_;
  std::vector<std::size_t> columns_;  // Those that may hold numbers.
  char mark_;
};

}  // namespace censtau::cli
