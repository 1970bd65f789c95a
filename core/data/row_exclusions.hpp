// Which rows take no part in an analysis and why, and what else is doubtful in the data.
// Rows are never renumbered, so every message can name the caller's own.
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
  /// The cause again, with the first row's values; may be empty.
  std::string first_cause{};
  /// Leaving out rows that are wrong by their very values would bias what remains.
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

  /// Rows that were not asked for. They are not counted as left out.
  void deselect(std::span<const std::size_t> rows);
  /// From now on, what is said of a row holds for the row that stands for its subject.
  void gather_rows(std::shared_ptr<const std::vector<std::uint32_t>> home) {
    home_ = std::move(home);
  }
  /// These two cost the rows only the one `time`, or everything if that is empty.
  void note_incomplete(std::span<const std::size_t> rows, const std::string& column,
                       const std::string& time = {});
  void note_invalid(Contradiction found, const std::string& time = {});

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
  /// Words to follow a number of subjects; null if nothing has been noted.
  [[nodiscard]] const std::string* why_left_out(std::size_t row,
                                                const std::string& time = {}) const;

  Policy policy;
  std::vector<DataWarning> data_warnings;
  /// Why the data cannot be analysed as it stands, though a later time may still mend that.
  std::string why_refused;

 private:
  using Causes = std::vector<std::uint32_t>;  // For each row; empty until there is one.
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
  std::shared_ptr<const std::vector<std::uint32_t>> home_;
};

inline std::string no_value_in(const std::string& column) {
  return "with no value in '" + column + "'";
}

/// The rows below `count` for which `holds` does.
template <class Holds>
RowList rows_where(std::size_t count, Holds holds) {
  RowList rows;
  for (std::size_t row = 0; row < count; ++row) {
    if (holds(row)) rows.push_back(row);
  }
  return rows;
}

}  // namespace censtau::core
