#pragma once

#include <optional>

#include "cli/input/columns.hpp"

namespace censtau::cli {

/// A table with a row for each subject and event, turned into one subject a row.
class LongLayout {
 public:
  /// Fails if a key is in no row, or twice for one subject.
  LongLayout(const Table& table, std::size_t id_column, std::size_t key_column,
             const std::vector<std::string>& keys);

  [[nodiscard]] std::size_t subjects() const { return ids_.size(); }
  [[nodiscard]] const std::string& id(std::size_t subject) const { return ids_[subject]; }
  /// For each subject, the first of its rows that is used.
  [[nodiscard]] const std::vector<std::size_t>& first_rows() const { return first_rows_; }

  /// Each subject's value in its row with key number `key`; NaN if it has none.
  template <class T>
  [[nodiscard]] std::vector<T> gather(const std::vector<T>& by_row, std::size_t key) const {
    std::vector<T> values;
    for (std::size_t s = 0; s < subjects() && !by_row.empty(); ++s)
      values.push_back(rows_[key][s] == kNoRow ? std::numeric_limits<T>::quiet_NaN()
                                               : by_row[rows_[key][s]]);
    return values;
  }
  /// Each subject's value in its first row.
  [[nodiscard]] std::vector<double> gather(const std::vector<double>& by_row) const;
  /// Fails if a subject's rows differ in the column.
  void require_constant(std::size_t column) const;

 private:
  static constexpr std::size_t kNoRow = SIZE_MAX;

  const Table& table_;
  std::vector<std::string> ids_;
  std::vector<std::size_t> first_rows_;
  std::vector<std::vector<std::size_t>> rows_;  // By key and subject.
};

}  // namespace censtau::cli
