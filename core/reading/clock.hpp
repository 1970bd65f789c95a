// From the numbers or dates in a time's columns to times since the origin.
#pragma once

#include "core/reading/column.hpp"
#include "core/reading/dates.hpp"
#include "core/reading/settings.hpp"

namespace censtau::core {

/// What a column's values look like. A year is a date only beside other dates.
enum class Calendar { kEmpty, kNumbers, kYears, kCompactDates, kDates };
Calendar calendar_of(const TableColumn& column, const Selection& rows);

/// Fails if the order of day and month matters and neither the settings nor the columns tell it.
DateOrder find_date_order(std::span<const TableColumn* const> columns, const Selection& rows,
                          const ReadingSettings& settings);

/// Warns of the mark that a spreadsheet leaves when it reads dates in the wrong order: it converts
/// just those whose day could be a month, and leaves the others as text.
void doubt_mixed_dates(std::span<const TableColumn* const> columns, const Selection& rows,
                       const std::string& time, Ledger& ledger);

class Clock {
 public:
  /// `origin` may be null. Fails if there are dates without an origin that is one.
  Clock(std::span<const TableColumn* const> columns, const TableColumn* origin,
        const Selection& rows, const ReadingSettings& settings);

  [[nodiscard]] bool reads_dates() const { return dates_; }
  [[nodiscard]] const TableColumn* origin() const { return origin_; }
  void set_date_order(DateOrder order) { order_ = order; }

  /// The cell as a time; NaN if it is missing, and nothing if it is no number. Fails if it should
  /// be a date and is none.
  [[nodiscard]] std::optional<Span> time(const TableColumn& column, std::size_t row) const {
    if (origin_ != nullptr) return counted(column, row);
    const std::optional<double> number = column.number(row);
    return number ? std::optional(Span{*number, *number}) : std::nullopt;
  }
  /// The row's origin must not be missing.
  [[nodiscard]] Span since_origin(Span value, std::size_t row) const;

  /// What there is to say of how times were counted; may be empty.
  [[nodiscard]] std::string describe() const;

 private:
  [[nodiscard]] std::optional<Span> value(const TableColumn& column, std::size_t row) const;
  [[nodiscard]] std::optional<Span> counted(const TableColumn& column, std::size_t row) const;

  const TableColumn* origin_;
  double days_in_unit_;
  DateOrder order_;
  bool dates_ = false;
};

}  // namespace censtau::core
