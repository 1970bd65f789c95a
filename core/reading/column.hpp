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

/// A subset of a table's rows.
class Selection {
 public:
  explicit Selection(std::size_t rows) : rows_(rows) {}

  void remove(std::size_t row) {
    removed_.resize(rows_);
    removed_[row] = 1;
  }
  [[nodiscard]] bool has(std::size_t row) const { return removed_.empty() || removed_[row] == 0; }
  [[nodiscard]] bool is_whole() const { return removed_.empty(); }
  /// The number of rows in the table, selected or not.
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
struct SoughtValue {
  explicit SoughtValue(std::string_view written);

  std::string folded;
  std::optional<double> code;
  /// Whether the code is what a word such as "yes" usually stands for.
  bool is_word;
};

/// A column of numbers, which borrows both the name and the numbers.
inline censtau_cells cells_of(const std::string& name, std::span<const double> numbers) {
  censtau_cells cells{};
  cells.name = name.c_str();
  cells.count = numbers.size();
  cells.numbers = numbers.data();
  return cells;
}

class TableColumn {
 public:
  /// `missing` holds the user's missing-value codes, each as CODE or as COLUMN=CODE.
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
  /// The column's numbers, or null if any cell may be text or a missing-value code.
  [[nodiscard]] const double* plain() const {
    return has_texts() || !missing_numbers_.empty() ? nullptr : cells_.numbers;
  }

  /// The cell's text without outer spaces, or nothing if the cell is stored as a number.
  [[nodiscard]] std::optional<std::string_view> text(std::size_t row) const;
  /// The cell's number: NaN if it is missing, and nothing if it is text that is not a number.
  [[nodiscard]] std::optional<double> number(std::size_t row) const {
    return plain() != nullptr ? plain()[row] : read_number(row);
  }
  [[nodiscard]] std::optional<double> number_in(std::string_view text) const;
  [[nodiscard]] bool is_missing(std::size_t row) const {
    return std::isnan(plain() != nullptr ? plain()[row] : read_number(row).value_or(0));
  }
  /// Whether the cell is missing in a column of labels, where fewer words mean no value.
  [[nodiscard]] bool lacks_label(std::size_t row) const;

  /// The number, or 1 or 0 for the usual words, or the number of a code such as 1:DECEASED.
  [[nodiscard]] std::optional<double> code(std::size_t row) const;
  /// The same with a value for no code. A loop over plain numbers is much quicker without
  /// optionals.
  [[nodiscard]] double code_or(std::size_t row, double otherwise) const {
    return plain() != nullptr ? plain()[row] : code(row).value_or(otherwise);
  }
  /// What a number stands for; empty if the column does not say.
  [[nodiscard]] std::string_view value_label(double value) const;
  /// The index of the row's level, in the factor's order.
  [[nodiscard]] double level(std::size_t row) const { return cells_.numbers[row]; }
  /// The first value with this label, in any case.
  [[nodiscard]] std::optional<double> value_labelled(const SoughtValue& sought) const;
  /// The text that has this label, in any case; empty if none has.
  [[nodiscard]] std::string_view text_labelled(const SoughtValue& sought) const;
  /// Fails if the labels say that 1 is no, or that 0 is yes. `spelling` shows how to state the
  /// value.
  void require_one_is_yes(const std::string& spelling) const;
  /// Whether the cell holds a spreadsheet's error, such as #VALUE!, that was not named as missing.
  [[nodiscard]] bool is_error(std::size_t row) const;
  /// Whether the cell matches by its code, its text in any case, or its value label. A label takes
  /// precedence over a word's usual code.
  [[nodiscard]] bool matches(std::size_t row, const SoughtValue& sought) const;

  /// The cell as text, for a message or a label.
  [[nodiscard]] std::string shown(std::size_t row) const;
  [[noreturn]] void reject(std::size_t row, std::string_view cause) const;

 private:
  [[nodiscard]] std::optional<double> read_number(std::size_t row) const;
  [[nodiscard]] double nan_if_missing_code(double value) const;

  censtau_cells cells_;
  std::string name_;
  std::vector<std::string> missing_texts_;
  std::vector<double> missing_numbers_;
  std::map<double, std::string_view> value_labels_;
};

}  // namespace censtau::core
