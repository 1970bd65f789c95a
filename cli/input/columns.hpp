// From a column's text to values.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "cli/input/dates.hpp"
#include "cli/input/numbers.hpp"

namespace censtau::cli {

/// Times as the library takes them, with NaN for an open end.
struct Ends {
  std::vector<double> left;
  std::vector<double> right;  // Empty if every time is exact.
  bool closed = false;
  std::vector<std::uint8_t> kinds{};  // Sums of censtau_ends; empty if `closed` says it all.
};

/// Reads a table's columns, once it has been read.
class ColumnReader {
 public:
  /// `times` are the columns of times, and `others` the rest that may hold numbers.
  ColumnReader(const Table& table, const InputArguments& input, std::vector<std::size_t> times,
               const std::vector<std::size_t>& others);

  [[nodiscard]] const NumberFormat& numbers() const { return numbers_; }

  /// Numbers or dates, counted from the origin if there is one.
  [[nodiscard]] std::vector<double> times(std::size_t column) const;
  /// The same, or censored values such as <0.25, 12+ and (6,7].
  [[nodiscard]] Ends censored_times(std::size_t column) const;
  /// From a time and an event code. `value` marks an event, if given.
  [[nodiscard]] Ends right_censored(std::size_t time, std::size_t event,
                                    const std::optional<std::string>& value) const;

  /// What else there is to say of how times were read; may be empty.
  [[nodiscard]] std::string describe() const;

 private:
  [[nodiscard]] bool holds_dates(std::size_t column) const;
  [[nodiscard]] std::vector<double> values(std::size_t column) const;
  void subtract_origin(std::vector<double>& times) const;

  const Table& table_;
  const InputArguments& input_;
  NumberFormat numbers_;
  std::optional<DateFormat> dates_;
  std::optional<std::size_t> origin_column_;
  std::vector<double> origins_;
};

/// The distinct labels in order, by number if all are numbers, and each row's place among them.
struct Factor {
  std::vector<std::string> labels;
  std::vector<std::int32_t> codes;
};
/// Of the given rows, or of all.
Factor read_factor(const Table& table, std::size_t column,
                   const std::vector<std::size_t>* rows = nullptr);

}  // namespace censtau::cli
