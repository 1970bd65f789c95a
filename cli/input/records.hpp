#pragma once

#include <cstddef>
#include <cstdio>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace censtau::cli {

/// Reads a comma-separated file one record at a time, as RFC 4180 has it, with any line ends.
class RecordReader {
 public:
  /// "-" is standard input.
  explicit RecordReader(const std::string& path);

  /// False at the end of the file. Blank lines are passed over.
  bool next();

  /// Trimmed and unquoted; valid until the next record.
  [[nodiscard]] const std::vector<std::string_view>& fields() const { return fields_; }
  /// The line on which the record begins.
  [[nodiscard]] std::size_t line() const { return record_line_; }
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  int get();
  int peek();
  void read_quoted();
  bool read_record();

  std::string name_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::vector<char> buffer_;
  std::size_t at_ = 0;
  std::size_t filled_ = 0;
  std::size_t line_ = 1;
  std::size_t record_line_ = 0;
  std::string text_;
  std::vector<std::size_t> ends_;
  std::vector<std::string_view> fields_;
};

}  // namespace censtau::cli
