#include "core/reading/clock.hpp"

#include <fmt/core.h>
#include <censtau/cpp/text.hpp>

#include <algorithm>

#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

std::string order_text(DateOrder order) {
  return order == DateOrder::kUnknown    ? ""
         : order == DateOrder::kDayFirst ? " with the day first"
                                         : " with the month first";
}

}  // namespace

Calendar calendar_of(const TableColumn& column, const Selection& rows) {
  if (column.holds_days()) return Calendar::kDates;
  constexpr std::size_t kEnough = 1000;
  std::size_t seen = 0;
  std::size_t written = 0;
  std::size_t years = 0;
  std::size_t compact = 0;
  for (std::size_t row = 0; row < rows.rows() && seen < kEnough; ++row) {
    const std::optional<double> number = rows.has(row) ? column.number(row) : std::nan("");
    if (number && !std::isfinite(*number)) continue;
    // Words, such as those for an event not yet seen, speak for neither.
    if (!number && !read_date(column.text(row).value_or(""))) continue;
    ++seen;
    written += number ? 0 : 1;
    if (number && compact_date(*number)) ++(*number < 1e4 ? years : compact);
  }
  if (seen == 0) return Calendar::kEmpty;
  // A few may be mistyped, or codes, and are refused when they are read.
  if (5 * (written + years + compact) < 4 * seen) return Calendar::kNumbers;
  return written > 0       ? Calendar::kDates
         : compact > years ? Calendar::kCompactDates
                           : Calendar::kYears;
}

DateOrder find_date_order(std::span<const TableColumn* const> columns, const Selection& rows,
                          const ReadingSettings& settings) {
  DateOrder order = settings.date_order;
  std::optional<std::pair<const TableColumn*, std::size_t>> doubtful;
  for (const TableColumn* column : columns) {
    for (std::size_t row = 0;
         row < rows.rows() && order == DateOrder::kUnknown && column->has_texts(); ++row) {
      const std::optional<WrittenDate> date = read_date(column->text(row).value_or(""));
      if (!date || !date->order_open || date->first == date->second) continue;
      if (std::max(date->first, date->second) > 12)
        order = date->first > 12 ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
      if (!doubtful && rows.has(row)) doubtful = {column, row};
    }
  }
  if (order != DateOrder::kUnknown || !doubtful) return order;
  doubtful->first->reject(
      doubtful->second,
      fmt::format("may have the day or the month first; say which with {} dmy or mdy",
                  settings.policy.spell("date_order")));
}

void doubt_mixed_dates(std::span<const TableColumn* const> columns, const Selection& rows,
                       const std::string& time, Ledger& ledger) {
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
    ledger.doubts.push_back(
        {"dates_swapped",
         fmt::format("{} mixes dates as typed with others whose days are all 12 or less ({}), so a "
                     "spreadsheet "
                     "may have swapped their day and month; check them against the source",
                     words::quote(column->name()), list_rows(converted)),
         time});
    return;
  }
}

Clock::Clock(std::span<const TableColumn* const> columns, const TableColumn* origin,
             const Selection& rows, const ReadingSettings& settings)
    : origin_(origin), days_in_unit_(settings.days_in_unit), order_(settings.date_order) {
  const Calendar start = origin != nullptr ? calendar_of(*origin, rows) : Calendar::kNumbers;
  Calendar most = start;
  bool all_dates = start != Calendar::kNumbers;
  for (const TableColumn* column : columns) {
    if (origin == nullptr && !column->has_texts() && !column->holds_days()) continue;
    const Calendar own = calendar_of(*column, rows);
    if (own == Calendar::kDates && start == Calendar::kNumbers) {
      throw Failure(CENSTAU_INVALID_DATA,
                    fmt::format("the column {} holds dates; give the date, or the column of dates, "
                                "that time counts from, such as birth or randomisation, with {}",
                                words::quote(column->name()), settings.policy.spell("origin")));
    }
    most = std::max(most, own);
    all_dates = all_dates && own != Calendar::kNumbers;
  }
  dates_ = most == Calendar::kDates || (most == Calendar::kCompactDates && all_dates);
}

std::optional<Span> Clock::value(const TableColumn& column, std::size_t row) const {
  const std::optional<double> number = column.number(row);
  if (number && (!dates_ || column.holds_days() || !std::isfinite(*number)))
    return Span{*number, *number};
  if (!dates_) return std::nullopt;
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

std::optional<Span> Clock::counted(const TableColumn& column, std::size_t row) const {
  const std::optional<Span> own = value(column, row);
  return own ? std::optional(since_origin(*own, row)) : std::nullopt;
}

Span Clock::since_origin(Span own, std::size_t row) const {
  if (origin_ == nullptr) return own;
  const std::optional<Span> start = value(*origin_, row);
  if (!start || !std::isfinite(start->first))
    origin_->reject(row, dates_ ? "is not a date" : "is not a number");
  const auto wait = [&](double end, double begin) {
    if (!std::isfinite(end)) return end;
    // Equal waits must not be told apart by the rounding of the subtraction.
    const double digits = 13 - std::floor(std::log10(std::abs(end) + std::abs(begin) + 1e-280));
    const double scale = dates_ ? 86'400 : std::pow(10.0, digits);
    return std::round((end - begin) * scale) / scale / days_in_unit_;
  };
  Span since{wait(own.first, start->last), wait(own.last, start->first)};
  // Two dates of one month are taken to be in order.
  if (dates_ && since.first < 0 && since.last >= 0) since.first = 0;
  return since;
}

std::string Clock::describe() const {
  if (origin_ == nullptr) return {};
  return (dates_ ? ", dates" + order_text(order_) : "") + ", counted from " +
         words::quote(origin_->name());
}

}  // namespace censtau::core
