#include "core/reading/clock.hpp"

#include <fmt/core.h>
#include <censtau/cpp/text.hpp>

#include <algorithm>
#include <numeric>

#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

std::string order_text(DateOrder order) {
  return order == DateOrder::kUnknown    ? ""
         : order == DateOrder::kDayFirst ? " with the day first"
                                         : " with the month first";
}

bool has_written_date(const TableColumn& column, const Selection& rows) {
  for (std::size_t row = 0; row < rows.rows() && column.has_texts(); ++row) {
    if (rows.has(row) && !column.number(row) && read_date(column.text(row).value_or("")))
      return true;
  }
  return false;
}

/// Whether every cell is a span of two years. One such as 2002-03 could be March 2002, so all must
/// agree.
bool holds_year_spans(const TableColumn& column, const Selection& rows) {
  bool any = false;
  for (std::size_t row = 0; row < rows.rows() && column.has_texts(); ++row) {
    if (!rows.has(row) || column.is_missing(row)) continue;
    if (!end_of_year_span(column.text(row).value_or(""))) return false;
    any = true;
  }
  return any;
}

}  // namespace

Calendar calendar_of(const TableColumn& column, const Selection& rows) {
  if (column.holds_days()) return Calendar::kDates;
  // The first rows are enough to judge by, which bounds the cost on a long table.
  constexpr std::size_t kRowsSampled = 1000;
  std::size_t sampled = 0;
  std::size_t written_dates = 0;
  std::size_t years = 0;
  std::size_t compact_dates = 0;
  for (std::size_t row = 0; row < rows.rows() && sampled < kRowsSampled; ++row) {
    const std::optional<double> number = rows.has(row) ? column.number(row) : std::nan("");
    if (number && !std::isfinite(*number)) continue;
    // A word, such as one for an event not yet seen, counts neither as a date nor as a number.
    if (!number && !read_date(column.text(row).value_or(""))) continue;
    ++sampled;
    written_dates += number ? 0 : 1;
    if (number && compact_date(*number)) ++(*number < 1e4 ? years : compact_dates);
  }
  if (sampled == 0) return Calendar::kEmpty;
  // A column holds dates if four cells in five look like them. The rest may be typing errors or
  // codes, and are refused when they are read.
  if (5 * (written_dates + years + compact_dates) < 4 * sampled) return Calendar::kNumbers;
  return written_dates > 0       ? Calendar::kDates
         : compact_dates > years ? Calendar::kCompactDates
                                 : Calendar::kYears;
}

bool looks_like_serial_dates(const TableColumn& column, const Selection& rows) {
  bool all_in_range = true;
  rows.for_each([&](std::size_t row) {
    const double number = column.number(row).value_or(0);
    all_in_range = all_in_range && !(number < 20'000 || number > 60'000);
  });
  return all_in_range;
}

DateOrder find_date_order(std::span<const TableColumn* const> columns, const Selection& rows,
                          const ReadingSettings& settings) {
  DateOrder order = settings.date_order;
  std::optional<std::pair<const TableColumn*, std::size_t>> first_ambiguous;
  for (const TableColumn* column : columns) {
    for (std::size_t row = 0;
         row < rows.rows() && order == DateOrder::kUnknown && column->has_texts(); ++row) {
      const std::optional<WrittenDate> date = read_date(column->text(row).value_or(""));
      if (!date || !date->order_open || date->first == date->second) continue;
      if (std::max(date->first, date->second) > 12)
        order = date->first > 12 ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
      if (!first_ambiguous && rows.has(row)) first_ambiguous = {column, row};
    }
  }
  if (order != DateOrder::kUnknown || !first_ambiguous) return order;
  first_ambiguous->first->reject(
      first_ambiguous->second,
      fmt::format("may have the day or the month first; say which with {} dmy or mdy",
                  settings.policy.spell("date_order")));
}

void warn_of_swapped_dates(std::span<const TableColumn* const> columns, const Selection& rows,
                           const std::string& time, RowExclusions& exclusions) {
  for (const TableColumn* column : columns) {
    RowList converted;
    bool has_typed = false;
    bool has_late_day = false;
    for (std::size_t row = 0; row < rows.rows() && column->has_texts() && !has_late_day; ++row) {
      const std::optional<WrittenDate> date =
          read_date(rows.has(row) ? column->text(row).value_or("") : "");
      if (!date || date->second == WrittenDate::kUnknown) continue;
      has_typed = has_typed || date->order_open;
      has_late_day = !date->order_open && date->second > 12;
      if (!date->order_open) converted.push_back(row);
    }
    if (!has_typed || has_late_day || converted.empty()) continue;
    exclusions.data_warnings.push_back(
        {{"dates_swapped",
          {"{:name} mixes dates as typed with others whose days are all 12 or less ({})",
           column->name(), list_rows(converted)},
          "a spreadsheet may have swapped their day and month",
          "check them against the source"},
         time});
    return;
  }
}

Clock::Clock(std::span<const TableColumn* const> columns, const TableColumn* origin,
             const Selection& rows, const ReadingSettings& settings, Use use)
    : days_in_unit_(settings.days_in_unit),
      order_(settings.date_order),
      is_series_(use.is_one_column && use.scale == TimeScale::kDateOrNumber) {
  const bool may_be_calendar = use.is_one_column && (use.scale == TimeScale::kDateOrNumber ||
                                                     use.scale == TimeScale::kDurationOrDate);
  if (use.is_one_column && columns[0]->holds_grades())
    cells_ = kGrades;
  else if (may_be_calendar && holds_year_spans(*columns[0], rows))
    cells_ = kYearSpans;
  if (cells_ != kNumbers) return;

  const Calendar origin_kind = origin != nullptr ? calendar_of(*origin, rows) : Calendar::kNumbers;
  Calendar column_kind = Calendar::kEmpty;
  bool all_dates = origin_kind != Calendar::kNumbers;
  for (const TableColumn* column : columns) {
    if (origin == nullptr && !column->has_texts() && !column->holds_days()) continue;
    const Calendar kind = calendar_of(*column, rows);
    if (kind == Calendar::kDates && origin_kind == Calendar::kNumbers &&
        (origin != nullptr || !may_be_calendar))
      reject_dates(*column, settings);
    column_kind = std::max(column_kind, kind);
    all_dates = all_dates && kind != Calendar::kNumbers;
  }
  const bool starts_at_date = origin_kind >= Calendar::kCompactDates;
  const bool is_measurement = use.scale == TimeScale::kMeasurement && !use.is_follow_up;
  const bool holds_dates =
      column_kind == Calendar::kDates || (column_kind == Calendar::kCompactDates && starts_at_date);
  const auto has_date = [&](const TableColumn* column) { return has_written_date(*column, rows); };
  if (is_measurement ? !holds_dates
                     : starts_at_date && column_kind == Calendar::kNumbers &&
                           std::ranges::none_of(columns, has_date))
    return;
  origin_ = origin;
  column_kind = std::max(column_kind, origin_kind);
  if (column_kind == Calendar::kDates || (column_kind == Calendar::kCompactDates && all_dates))
    cells_ = kDates;
}

void reject_dates(const TableColumn& column, const ReadingSettings& settings) {
  throw Failure(CENSTAU_INVALID_DATA,
                fmt::format("the column {} holds dates; give the date, or the column of dates, "
                            "that time counts from, such as birth or randomisation, with {}",
                            words::quote(column.name()), settings.policy.spell("origin")));
}

std::optional<Span> Clock::cell_value(const TableColumn& column, std::size_t row) const {
  const std::optional<double> number = column.number(row);
  if ((cells_ == kGrades || cells_ == kYearSpans) && !column.is_missing(row)) {
    const double point = cells_ == kGrades
                             ? column.level(row) + 1
                             : end_of_year_span(column.text(row).value_or("")).value_or(0);
    return Span{point, point};
  }
  if (number && (!reads_dates() || column.holds_days() || !std::isfinite(*number)))
    return Span{*number, *number};
  if (!reads_dates()) return std::nullopt;
  std::optional<WrittenDate> date =
      number ? compact_date(*number) : read_date(column.text(row).value_or(""));
  if (!date && !number) return std::nullopt;
  if (!date) column.reject(row, "is not a date");
  if (date->short_year)
    column.reject(row, "does not give its century; write the year in four digits");
  if (date->order_open && order_ == DateOrder::kDayFirst) std::swap(date->first, date->second);
  const std::optional<Span> days = days_of(*date);
  if (!days) column.reject(row, "is not a date" + (date->order_open ? order_text(order_) : ""));
  return days;
}

std::optional<Span> Clock::converted_time(const TableColumn& column, std::size_t row) const {
  const std::optional<Span> cell = cell_value(column, row);
  if (!cell) return std::nullopt;
  if (!reads_dates() || (origin_ != nullptr && !is_series_)) return since_origin(*cell, row);
  // In a series, a month or a year names a period and is not an uncertain date, so its midpoint is
  // taken.
  const double day = std::midpoint(cell->first, cell->last);
  const double unit = days_in_unit_.value_or(kDaysInYear);
  // An origin that is a month or a year is taken as its first day.
  const double point = origin_ != nullptr ? since_origin({day, day}, row).last
                                          : day / unit + (unit == kDaysInYear ? 1970 : 0);
  return Span{point, point};
}

Span Clock::since_origin(Span cell, std::size_t row) const {
  if (origin_ == nullptr) return cell;
  const std::optional<Span> start = cell_value(*origin_, row);
  if (!start || !std::isfinite(start->first))
    origin_->reject(row, reads_dates() ? "is not a date" : "is not a number");
  const auto elapsed = [&](double end, double begin) {
    if (!std::isfinite(end)) return end;
    // Equal durations must stay tied in spite of the subtraction's rounding error, so dates are
    // rounded to the second, and numbers to 14 significant digits of |end| + |begin|.
    const double digits = 13 - std::floor(std::log10(std::abs(end) + std::abs(begin) + 1e-280));
    const double scale = reads_dates() ? 86'400 : std::pow(10.0, digits);
    return std::round((end - begin) * scale) / scale / days_in_unit_.value_or(1);
  };
  Span since{elapsed(cell.first, start->last), elapsed(cell.last, start->first)};
  // If partial dates overlap, as two of one month do, the event is taken to follow the origin.
  if (reads_dates() && since.first < 0 && since.last >= 0) since.first = 0;
  return since;
}

std::string Clock::describe() const {
  if (cells_ == kGrades) return ", its ordered levels as 1, 2, ...";
  if (cells_ == kYearSpans) return ", spans of two years, each as the later";
  if (is_calendar()) {
    return ", dates" + order_text(order_) +
           (days_in_unit_.value_or(kDaysInYear) == kDaysInYear ? " as calendar years"
                                                               : " since 1970");
  }
  if (origin_ == nullptr) return {};
  return (reads_dates() ? ", dates" + order_text(order_) : "") + ", counted from " +
         words::quote(origin_->name());
}

}  // namespace censtau::core
