#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/input/table.hpp"

namespace censtau::cli {

/// How a table writes numbers.
class NumberFormat {
 public:
  /// `mark` is 0 to have the decimal mark detected. Fails if the mark matters and the cells do not
  /// show it.
  NumberFormat(const Table& table, char mark, std::vector<std::size_t> columns);

  /// The column's numbers, if every cell is missing or a number that can be read in only one way.
  /// With `as_labels`, each must also be a whole number that would be written back as it stands.
  [[nodiscard]] std::optional<std::vector<double>> read_plain(std::size_t column,
                                                              bool as_labels) const;

  [[nodiscard]] std::optional<double> parse(std::string_view text) const;
  [[nodiscard]] bool decimal_comma() const { return mark_ == ','; }

 private:
  void find_mark();

  const Table& table_;
  /// The columns that may hold numbers.
  std::vector<std::size_t> columns_;
  char mark_;
};

}  // namespace censtau::cli
