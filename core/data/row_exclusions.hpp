// Records which rows take no part in an analysis and why, with the other warnings about the data.
// Rows are never renumbered, so every message can use the caller's row numbers.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/support/warning.hpp"

namespace censtau::core {

using RowList = std::vector<std::size_t>;

/// Rows whose values cannot all be true.
struct Contradiction {
  std::string column;
  std::string cause;
  RowList rows;
  /// The cause worded with the first row's values. It may be empty.
  std::string first_cause{};
  /// This is false if the rows are invalid because of their outcome, so that leaving them out would
  /// bias the rest.
  bool harmless_to_leave_out = true;
};

/// A warning that goes with every answer that uses `time`, or with all if that is empty.
struct DataWarning {
  Warning warning;
  std::string time{};
};

class RowExclusions {
 public:
  enum class OnInvalid { kRefuseAtOnce, kRefuseTogether, kLeaveOut };
  struct Policy {
    OnInvalid on_invalid = OnInvalid::kRefuseAtOnce;
    bool refuses_incomplete = false;
    Syntax syntax = Syntax::kWords;

    /// An option's name as the caller would write it.
    [[nodiscard]] std::string spell(const std::string& option) const {
      return spell_option(syntax, option);
    }
  };

  explicit RowExclusions(std::size_t rows) : rows_(rows) {}

  /// Removes rows that were not asked for. They are not counted as left out.
  void deselect(std::span<const std::size_t> rows);
  /// For data with several rows a subject: from now on, excluding row i excludes subject_row[i],
  /// the row that stands for its subject.
  void gather_rows(std::shared_ptr<const std::vector<std::uint32_t>> subject_row) {
    subject_row_ = std::move(subject_row);
  }
  /// These two exclude the rows from the one `time`, or from every analysis if that is empty.
  void note_incomplete(std::span<const std::size_t> rows, const std::string& column,
                       const std::string& time = {});
  void note_invalid(Contradiction contradiction, const std::string& time = {});
  /// Excludes rows that are sound, and yet have no part in the analysis. The cause follows a number
  /// of subjects.
  void note_left_out(std::span<const std::size_t> rows, std::string cause,
                     const std::string& time) {
    if (!rows.empty()) mark(rows, time, std::move(cause));
  }

  /// Fails, with every contradiction that has been noted and is not to be left out.
  void require_consistent() const;

  [[nodiscard]] bool uses_every_row() const { return whole_rows_.empty(); }
  [[nodiscard]] bool uses(std::size_t row) const { return cause_in(whole_rows_, row) == kNone; }
  [[nodiscard]] bool selects(std::size_t row) const {
    return cause_in(whole_rows_, row) != kNotSelected;
  }
  [[nodiscard]] bool is_invalid(std::size_t row, const std::string& time) const {
    const std::string* why = why_left_out(row, time);
    return why != nullptr && why->starts_with(kInvalid);
  }
  /// Returns the cause, worded to follow a number of subjects, or null if none has been noted.
  [[nodiscard]] const std::string* why_left_out(std::size_t row,
                                                const std::string& time = {}) const;

  Policy policy;
  std::vector<DataWarning> data_warnings;
  /// Why the data cannot be analysed as it stands, though a later time may still mend that.
  std::string why_refused;

 private:
  /// An index into `causes_` for each row. It is empty until some row has a cause.
  using Causes = std::vector<std::uint32_t>;
  static constexpr std::uint32_t kNone = 0;
  static constexpr std::uint32_t kNotSelected = 1;
  static constexpr const char* kInvalid = "where";

  static std::uint32_t cause_in(const Causes& causes, std::size_t row) {
    return causes.empty() ? kNone : causes[row];
  }
  void mark(std::span<const std::size_t> rows, const std::string& time, std::string cause);
  [[nodiscard]] bool are_many(std::size_t rows) const;

  std::size_t rows_;
  Causes whole_rows_;
  std::map<std::string, Causes> by_time_;
  std::vector<std::string> causes_{"", ""};
  std::vector<Contradiction> refused_;
  std::shared_ptr<const std::vector<std::uint32_t>> subject_row_;
};

inline std::string no_value_in(const std::string& column) {
  return "with no value in '" + column + "'";
}

/// The rows below `count` for which `holds` is true.
template <class Holds>
RowList rows_where(std::size_t count, Holds holds) {
  RowList rows;
  for (std::size_t row = 0; row < count; ++row) {
    if (holds(row)) rows.push_back(row);
  }
  return rows;
}

}  // namespace censtau::core
