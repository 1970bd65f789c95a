#pragma once

#include <cstddef>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace censtau::cli {

inline constexpr std::size_t kLongestLine = std::size_t{1} << 20;
inline constexpr std::size_t kMostColumns = 100'000;

/// As a delimiter, this stands for any run of two or more spaces, so that a value may hold one.
inline constexpr char kWideSpace = '\x1F';

/// Splits text into records as RFC 4180 does, with any delimiter and any line ends. A space as the
/// delimiter stands for any run of spaces.
class RecordScanner {
 public:
  RecordScanner(std::string_view text, char delimiter) : text_(text), delimiter_(delimiter) {}

  /// Reads the next record, or returns false at the end of the text.
  bool next();

  /// The record's fields, trimmed and unquoted. They are valid until the next record is read.
  [[nodiscard]] const std::vector<std::string_view>& fields() const { return fields_; }
  [[nodiscard]] bool blank() const;
  /// What is wrong with the record, if anything.
  [[nodiscard]] const char* fault() const { return fault_; }

  /// How many lines come before the record, and before the next one.
  [[nodiscard]] std::size_t line() const { return record_line_; }
  [[nodiscard]] std::size_t next_line() const { return line_; }
  /// Where the next record begins.
  [[nodiscard]] std::size_t offset() const { return position_; }

 private:
  void skip_spaces();
  [[nodiscard]] std::size_t field_end(std::size_t from) const;
  std::string_view quoted_field();
  std::string_view plain_field();

  std::string_view text_;
  char delimiter_;
  std::size_t position_ = 0;
  std::size_t line_ = 0;
  std::size_t record_line_ = 0;
  const char* fault_ = nullptr;
  std::vector<std::string_view> fields_;
  std::deque<std::string> unquoted_;
};

/// The length of the whole records that the text begins with, given that more text follows.
std::size_t whole_records(std::string_view text, char delimiter);

}  // namespace censtau::cli
