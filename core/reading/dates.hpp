// Dates as people write them, whole or in part.
#pragma once

#include <optional>
#include <string_view>

namespace censtau::core {

struct WrittenDate {
  static constexpr int kUnknown = -1;

  int year = 0;
  int first = kUnknown;  // The month, unless the order is open.
  int second = kUnknown;
  bool order_open = false;
  bool short_year = false;
  double fraction = 0;  // Of the day.
};

/// Text that is no plain number, such as 2020-03-01, 1 Mar 2020, 2020-03 or UNMAR2020.
std::optional<WrittenDate> read_date(std::string_view given);
/// YYYYMMDD, YYYYMM or YYYY. As in registries, a month or day of 00 or 99 is unknown.
std::optional<WrittenDate> compact_date(double number);

/// The later year of a water, fiscal or school year, such as 2002-03 or 2002/2003.
std::optional<int> end_of_year_span(std::string_view text);

/// The first and last of the values that a cell allows; for dates, in days since 1970.
struct Span {
  double first;
  double last;
};
/// Nothing if there is no such day. `first` is taken for the month.
std::optional<Span> days_of(const WrittenDate& date);

}  // namespace censtau::core
