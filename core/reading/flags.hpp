// The columns that say whether a value is an event or a limit.
#pragma once

#include "core/data/row_exclusions.hpp"
#include "core/reading/column.hpp"
#include "core/reading/time_spelling.hpp"

namespace censtau::core {

class EventCodes {
 public:
  /// `value` marks an event, and may be several values separated by |. Without it the codes must be
  /// 1 for an event and 0 for censoring. Fails on any other code, or if no row has the value.
  EventCodes(const TableColumn& codes, const std::optional<std::string>& value,
             const std::string& time, const Selection& rows, const RowExclusions::Policy& policy);

  /// Whether the event was observed, or nothing if the code is missing.
  [[nodiscard]] std::optional<bool> at(std::size_t row) const;

 private:
  const TableColumn& codes_;
  bool is_indicator_;  // Every code is 1, 0 or missing.
  std::vector<SoughtValue> events_;
};

class LimitFlags {
 public:
  enum Side { kExact, kBelow, kAtMost, kAbove };
  struct Reading {
    Side side = kExact;
    const TableColumn* unknown = nullptr;  // The flag that is missing, if the side is not known.
  };

  /// The columns are those of the spelling's last parts.
  /// Fails if a flag is neither set nor clear, or no row has a value that was stated.
  LimitFlags(std::span<const TableColumn* const> columns, const TimeSpelling& spelling,
             const Selection& rows);

  [[nodiscard]] Reading at(std::size_t row) const;
  /// A warning if several values of a flag are all taken to mean an exact value.
  [[nodiscard]] const std::optional<Warning>& warning() const { return warning_; }

 private:
  struct Flag {
    const TableColumn* column;
    std::optional<SoughtValue> value;
    bool below;
    /// Whether an empty cell means an exact value, as it does in a column of remarks.
    bool blank_is_clear = true;
  };

  static Side side_of(const Flag& flag, std::size_t row);
  void check_column(Flag& flag, const TimeSpelling& spelling, const TimeSpelling::Part& part,
                    const Selection& rows);

  std::vector<Flag> flags_;
  std::optional<Warning> warning_;
};

}  // namespace censtau::core
