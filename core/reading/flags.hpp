// The columns that say whether a value is an event or a limit.
#pragma once

#include "core/data/row_exclusions.hpp"
#include "core/reading/column.hpp"
#include "core/reading/time_spelling.hpp"

namespace censtau::core {

class EventCodes {
 public:
  /// Without a `value` the codes are 1 and 0. Fails on any other, or if no row has the value. It
  /// may be several, with | between them.
  EventCodes(const TableColumn& codes, const std::optional<std::string>& value,
             const std::string& time, const Selection& rows, const RowExclusions::Policy& policy);

  /// Whether the event was seen; nothing if the code is missing.
  [[nodiscard]] std::optional<bool> at(std::size_t row) const;

 private:
  const TableColumn& codes_;
  bool is_indicator_;  // Every code is 1, 0 or missing.
  std::vector<Sought> events_;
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
  /// Empty unless several values of a flag are all taken to mean an exact value.
  [[nodiscard]] const std::optional<Warning>& doubt() const { return doubt_; }

 private:
  struct Flag {
    const TableColumn* column;
    std::optional<Sought> value;
    bool below;
    /// In a column of remarks, an empty cell is a plain value.
    bool blank_is_clear = true;
  };

  static Side side_of(const Flag& flag, std::size_t row);
  void survey(Flag& flag, const TimeSpelling& spelling, const TimeSpelling::Part& part,
              const Selection& rows);

  std::vector<Flag> flags_;
  std::optional<Warning> doubt_;
};

}  // namespace censtau::core
