#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/input/records.hpp"

namespace censtau::cli {

/// A file's header, and then the text of the columns that were asked for.
class Table {
 public:
  explicit Table(const std::string& path);

  [[nodiscard]] std::optional<std::size_t> find(std::string_view name) const;
  [[nodiscard]] bool has(std::string_view name) const { return find(name).has_value(); }
  /// Marks a column to be kept, and returns its position. Fails if the header lacks it.
  std::size_t want(std::string_view name);
  [[noreturn]] void reject_name(std::string_view name, std::vector<std::string> also_known) const;

  void read();

  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  [[nodiscard]] std::size_t rows() const { return lines_.size(); }
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const {
    const Cells& cells = kept_[column];
    return {cells.text.data() + cells.ends[row], cells.ends[row + 1] - cells.ends[row]};
  }

  /// "FILE, line N", for messages.
  [[nodiscard]] std::string locate(std::size_t row) const;
  [[noreturn]] void reject(std::size_t row, std::size_t column, std::string_view cause) const;

 private:
  struct Cells {
    std::string text;
    std::vector<std::size_t> ends;  // Empty if the column is not wanted.
  };

  RecordReader reader_;
  std::vector<std::string> header_;
  std::vector<Cells> kept_;
  std::vector<std::size_t> lines_;
};

}  // namespace censtau::cli
