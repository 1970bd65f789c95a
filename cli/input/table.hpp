#pragma once

#include <censtau/cpp/text.hpp>

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/arguments.hpp"
#include "cli/input/dialect.hpp"
#include "cli/input/records.hpp"
#include "cli/input/source.hpp"

namespace censtau::cli {

/// A file's header, and then the text of the columns that were asked for.
class Table {
 public:
  /// `names` are columns that the header is likely to hold.
  Table(const InputArguments& input, const std::vector<std::string>& names);

  /// Marks a column to be kept, and returns its position. It is found by the exact name, or else by
  /// the one that differs only in case and spacing. Fails if the header lacks it, or has two.
  std::size_t want(std::string_view name);

  void read();

  [[nodiscard]] const std::vector<std::string>& header() const { return header_.names(); }
  [[nodiscard]] bool is_ambiguous(std::string_view name) const {
    return header_.find(name).size() > 1;
  }
  [[nodiscard]] char delimiter() const { return dialect_.delimiter; }
  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const;

  /// Whether any of the column's cells has the character.
  [[nodiscard]] bool holds(std::size_t column, char character) const;

  /// Calls visit(row, text) down a column, in order.
  template <class Visit>
  void for_each_cell(std::size_t column, Visit visit) const {
    for (const Block& block : blocks_) visit_block(block, column, visit);
  }
  /// As for_each_cell, but from several threads and in no fixed order.
  template <class Visit>
  void for_each_cell_at_once(std::size_t column, Visit visit) const {
    in_parallel([&](const Block& block) { visit_block(block, column, visit); });
  }

  /// A column's text as UTF-8, which lasts as long as the table.
  std::vector<std::string_view> decoded(std::size_t column);
  [[nodiscard]] ValueLabels value_labels(std::size_t column) const;
  /// Warnings that the file may not have been read as it was meant.
  [[nodiscard]] std::vector<Warning> warnings() const;
  /// The column that the file declares its rows to be weighted by; may be empty.
  [[nodiscard]] std::string weighted_by() const {
    return source_.data_set() != nullptr ? source_.data_set()->weighted_by() : "";
  }
  /// One line on how the file was read.
  [[nodiscard]] std::string describe() const;
  /// "FILE, line N", for messages.
  [[nodiscard]] std::string locate(std::size_t row) const;
  [[noreturn]] void reject(std::size_t row, std::size_t column, std::string_view cause) const;

 private:
  struct Cells {
    std::string text;
    std::vector<std::uint32_t> ends{0};
  };
  /// The rows of a few megabytes of the file.
  struct Block {
    std::vector<Cells> kept;
    std::vector<std::uint32_t> lines;
    std::size_t first_row = 0;
    std::size_t first_line = 0;
    std::size_t line_count = 0;
    std::size_t blank_rows = 0;
    /// The first line and the number of lines of the first record with a quoted cell that seems to
    /// contain whole rows, as after a stray quote.
    std::optional<std::pair<std::size_t, std::size_t>> multiline_cell;
    std::string fault;  // What is wrong with the last row in `lines`, if anything.
  };

  template <class Visit>
  void visit_block(const Block& block, std::size_t column, Visit& visit) const {
    const Cells& cells = block.kept[slots_[column]];
    for (std::size_t r = 0; r + 1 < cells.ends.size(); ++r) {
      visit(block.first_row + r,
            std::string_view(cells.text.data() + cells.ends[r], cells.ends[r + 1] - cells.ends[r]));
    }
  }
  [[nodiscard]] Dialect find_dialect(const InputArguments& input,
                                     const std::vector<std::string>& names);
  [[nodiscard]] bool header_is_numbers() const;
  [[noreturn]] void reject_name(std::string_view name) const;
  void read_text();
  void read_data_set();
  void in_parallel(const std::function<void(const Block&)>& work) const;
  [[nodiscard]] bool has_cell_spanning_rows(const RecordScanner& record) const;
  [[nodiscard]] Block split_block(std::string_view text) const;
  void add_block(Block block);
  [[nodiscard]] const Block& block_of(std::size_t row) const;

  Source source_;
  std::string text_;  // Text that has been read and not yet split into records.
  bool more_;
  CodePage code_page_;
  Dialect dialect_;
  std::size_t threads_;
  bool has_header_;
  std::deque<std::string> decoded_;
  words::Header header_;
  std::vector<std::size_t> wanted_;
  /// For each column that is wanted, its index in `wanted_`.
  std::vector<std::size_t> slots_;
  std::vector<Block> blocks_;
  std::size_t rows_ = 0;
  std::size_t blank_rows_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace censtau::cli
