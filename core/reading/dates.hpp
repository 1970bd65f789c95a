// Dates as people write them, whole or in part.
#pragma once

#include <optional>
#include <string_view>

namespace censtau::core {

struct WrittenDate {
  static constexpr int kUnknown = -1;

  int year = 0;
  /// The month and then the day, unless `order_open` says that they may be the other way round.
  int first = kUnknown;
  int second = kUnknown;
  bool order_open = false;
  bool short_year = false;
  /// The time of day, as a fraction of a day.
  double fraction = 0;
};

/// Reads a date that is not a plain number, such as 2020-03-01, 1 Mar 2020, 2020-03 or UNMAR2020.
std::optional<WrittenDate> read_date(std::string_view written);
/// Reads YYYYMMDD, YYYYMM or YYYY. As in registries, a month or day of 00 or 99 is unknown.
std::optional<WrittenDate> compact_date(double number);

/// The later year of a water, fiscal or school year, such as 2002-03 or 2002/2003.
std::optional<int> end_of_year_span(std::string_view text);

/// The first and last of the values that a cell allows; for dates, in days since 1970.
struct Span {
  double first;
  double last;
};
/// The days that the date covers, with `first` as its month, or nothing if there is no such day.
std::optional<Span> days_of(const WrittenDate& date);

}  // namespace censtau::core
