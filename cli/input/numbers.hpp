#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cli/input/table.hpp"

namespace censtau::cli {

/// How a table writes numbers and missing values.
class NumberFormat {
 public:
  /// Fails if the decimal mark matters and cannot be told.
  NumberFormat(const Table& table, const InputArguments& input, std::vector<std::size_t> columns);

  /// The column, if every cell is missing or a number that can be read in only one way.
  std::optional<std::vector<double>> read_plain(std::size_t column) const;
  /// The column, with NaN where it is missing. Fails on anything else.
  std::vector<double> read(std::size_t column) const;

  [[nodiscard]] bool missing(std::string_view text) const;
  [[nodiscard]] std::optional<double> parse(std::string_view text) const;
  [[nodiscard]] bool decimal_comma() const { return mark_ == ','; }

 private:
  [[nodiscard]] bool is_code(double value) const;
  void find_mark();

  const Table& table_;
  std::vector<std::size_t> columns_;  // Those that may hold numbers.
  std::vector<std::string> words_;
  std::vector<double> codes_;
  char mark_;
};

}  // namespace censtau::cli
