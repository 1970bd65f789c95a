// A table with a row for each subject and event. A subject's first row comes to stand for it.
#pragma once

#include "core/reading/labels.hpp"

namespace censtau::core {

class LongLayout {
 public:
  /// Without a `key`, each subject's rows are 1, 2, ... in their order. Takes the rows of other
  /// keys out of `rows`, and all but the subjects' first out of the cohort.
  LongLayout(const TableColumn& id, const TableColumn* key, const std::vector<std::string>& keys,
             Selection& rows, Cohort& cohort);

  [[nodiscard]] Selection rows_with(const std::string& key) const;
  /// The row that stands for a row's subject.
  [[nodiscard]] std::size_t home(std::size_t row) const { return (*home_)[row]; }

  /// Moves each subject's value to its first row. It is invalid if its rows differ.
  template <class T, class Missing>
  void gather(std::vector<T>& values, const std::string& column, Missing missing,
              Cohort& cohort) const {
    RowList differing;
    for (std::size_t row = 0; row < values.size(); ++row) {
      T& own = values[home(row)];
      if (key_of_[row] == kNoLabel || missing(values[row])) continue;
      if (missing(own)) own = values[row];
      if (own != values[row]) differing.push_back(row);
    }
    refuse_differing(std::move(differing), column, cohort);
  }

 private:
  void number_members(const Labels& ids, const Selection& rows, Ledger& ledger);
  void refuse_differing(RowList rows, const std::string& column, Cohort& cohort) const;

  const TableColumn& id_;
  std::map<std::string, std::int32_t> keys_;
  std::vector<std::int32_t> key_of_;  // Of each row; kNoLabel if it is not used.
  std::shared_ptr<std::vector<std::uint32_t>> home_;
};

}  // namespace censtau::core
