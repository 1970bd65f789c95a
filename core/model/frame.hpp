#pragma once

#include <initializer_list>
#include <optional>

#include "core/model/findings.hpp"

namespace censtau::core {

/// What a censtau_frame points into: named columns of numbers or of text, filled a row at a time.
struct Frame : Findings {
  struct Column {
    std::string name;
    std::vector<double> numbers;
    std::vector<std::string> texts;
  };
  using Cell = std::pair<std::string_view, std::variant<double, std::string>>;

  /// Appends to the named columns, making those that are new.
  void add(std::initializer_list<Cell> cells) {
    for (const auto& [name, value] : cells) {
      Column& into = column(name);
      if (const auto* number = std::get_if<double>(&value)) {
        into.numbers.push_back(*number);
      } else {
        into.texts.push_back(std::get<std::string>(value));
      }
    }
  }

  /// Appends the other's rows and warnings, under a group's label if there is one.
  void append(const Frame& other, const std::optional<std::string>& group = {}) {
    for (std::size_t row = 0; group && row < other.rows(); ++row) add({{"group", *group}});
    for (const Column& from : other.columns) {
      Column& into = column(from.name);
      into.numbers.insert(into.numbers.end(), from.numbers.begin(), from.numbers.end());
      into.texts.insert(into.texts.end(), from.texts.begin(), from.texts.end());
    }
    add_warnings(other, group.value_or(""));
  }

  Column& column(std::string_view name) {
    for (Column& known : columns) {
      if (known.name == name) return known;
    }
    return columns.emplace_back(Column{std::string(name), {}, {}});
  }

  /// Returns null if there is no such column.
  [[nodiscard]] const Column* find(std::string_view name) const {
    const auto match = std::ranges::find(columns, name, &Column::name);
    return match == columns.end() ? nullptr : &*match;
  }

  [[nodiscard]] std::size_t rows() const {
    return columns.empty() ? 0 : columns[0].numbers.size() + columns[0].texts.size();
  }

  std::vector<Column> columns;
};

}  // namespace censtau::core
