// One column of a table, whether its cells are text, numbers, levels or labelled values.
#pragma once

#include <censtau/censtau.h>
#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace censtau::core {

/// Some of a table's rows.
class Selection {
 public:
  explicit Selection(std::size_t rows) : rows_(rows) {}

  void remove(std::size_t row) {
    removed_.resize(rows_);
    removed_[row] = 1;
  }
  [[nodiscard]] bool has(std::size_t row) const { return removed_.empty() || removed_[row] == 0; }
  [[nodiscard]] bool is_whole() const { return removed_.empty(); }
  /// Of the table.
  [[nodiscard]] std::size_t rows() const { return rows_; }

  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t row = 0; row < rows_; ++row) {
      if (has(row)) visit(row);
    }
  }

 private:
  std::size_t rows_;
  std::vector<std::uint8_t> removed_;
};

/// A value to look for in a column, as the user wrote it.
struct Sought {
  explicit Sought(std::string_view written);

  std::string folded;
  std::optional<double> code;
  /// Whether the code is what a word such as "yes" usually stands for.
  bool is_word;
};

/// It borrows both the name and the numbers.
inline censtau_cells cells_of(const std::string& name, std::span<const double> numbers) {
  censtau_cells cells{};
  cells.name = name.c_str();
  cells.count = numbers.size();
  cells.numbers = numbers.data();
  return cells;
}

class TableColumn {
 public:
  /// `missing` are the user's codes, for this column and for others.
  TableColumn(const censtau_cells& cells, std::span<const std::string> missing);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool has_texts() const { return cells_.texts != nullptr || has_levels(); }
  [[nodiscard]] bool has_levels() const {
    return cells_.labels != nullptr && cells_.labelled == nullptr &&
           cells_.labelled_texts == nullptr;
  }
  /// Whether the column is an ordered factor whose levels are not values in that same order, as
  /// mild, moderate and severe are not. Its numbers as a time are then the levels' ranks.
  [[nodiscard]] bool holds_grades() const;
  [[nodiscard]] bool has_value_labels() const { return !value_labels_.empty(); }
  [[nodiscard]] bool holds_days() const { return cells_.days != 0; }
  /// Every cell, if they are numbers and none can be a missing code.
  [[nodiscard]] const double* plain() const {
    return has_texts() || !codes_.empty() ? nullptr : cells_.numbers;
  }

  /// Nothing for a cell that is a number.
  [[nodiscard]] std::optional<std::string_view> text(std::size_t row) const;
  /// NaN for a missing value, and nothing for what is no number.
  [[nodiscard]] std::optional<double> number(std::size_t row) const {
    return plain() != nullptr ? plain()[row] : read_number(row);
  }
  [[nodiscard]] std::optional<double> number_in(std::string_view text) const;
  [[nodiscard]] bool is_missing(std::size_t row) const {
    return std::isnan(number(row).value_or(0));
  }
  /// The same for a column of names, in which fewer words mean no value.
  [[nodiscard]] bool lacks_label(std::size_t row) const;

  /// The number, or 1 or 0 for the usual words, or the number of a code such as 1:DECEASED.
  [[nodiscard]] std::optional<double> code(std::size_t row) const;
  /// What a number stands for; empty if the column does not say.
  [[nodiscard]] std::string_view value_label(double value) const;
  /// A level's place in the column's own order.
  [[nodiscard]] double level(std::size_t row) const { return cells_.numbers[row]; }
  /// The first value with this label, in any case.
  [[nodiscard]] std::optional<double> value_labelled(const Sought& sought) const;
  /// The text that has this label, in any case; empty if none has.
  [[nodiscard]] std::string_view text_labelled(const Sought& sought) const;
  /// Fails if the labels say that 1 is no, or that 0 is yes. `spelling` shows how to state the
  /// value.
  void require_one_is_yes(const std::string& spelling) const;
  /// Whether the cell holds a spreadsheet's error, such as #VALUE!, that was not named as missing.
  [[nodiscard]] bool is_error(std::size_t row) const;
  /// By its code, its text in any case, or its value label. A label wins over a word's usual code.
  [[nodiscard]] bool matches(std::size_t row, const Sought& sought) const;

  /// As it would be written.
  [[nodiscard]] std::string shown(std::size_t row) const;
  [[noreturn]] void reject(std::size_t row, std::string_view cause) const;

 private:
  [[nodiscard]] std::optional<double> read_number(std::size_t row) const;
  [[nodiscard]] double unless_code(double value) const;

  censtau_cells cells_;
  std::string name_;
  std::vector<std::string> words_;
  std::vector<double> codes_;
  std::map<double, std::string_view> value_labels_;
};

}  // namespace censtau::core
