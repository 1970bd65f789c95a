#include "cli/input/dates.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <utility>

#include "cli/input/text.hpp"

namespace censtau::cli {
namespace {

struct WrittenDate {
  int year = 0;
  int first = 0;  // The month, unless the order is open.
  int second = 0;
  bool order_open = false;
  bool short_year = false;
  double fraction = 0;  // Of the day.
};

int month_named(std::string_view word) {
  constexpr std::array<std::string_view, 12> kMonths{
      "january", "february", "march",     "april",   "may",      "june",
      "july",    "august",   "september", "october", "november", "december"};
  const auto found = std::find_if(kMonths.begin(), kMonths.end(), [&](auto month) {
    return word.size() >= 3 && month.starts_with(word);
  });
  return found == kMonths.end() ? 0 : static_cast<int>(found - kMonths.begin()) + 1;
}

/// Runs of digits and runs of letters, without what separates them.
std::optional<std::vector<std::string_view>> pieces_of(std::string_view text) {
  std::vector<std::string_view> pieces;
  for (std::size_t at = 0; at < text.size();) {
    const bool digit = text[at] >= '0' && text[at] <= '9';
    const std::size_t end =
        std::min(text.size(),
                 text.find_first_not_of(digit ? "0123456789" : "abcdefghijklmnopqrstuvwxyz", at));
    if (end == at &&
        (at == 0 || std::string_view("-/.,: ").find(text[at]) == std::string_view::npos))
      return std::nullopt;
    const std::string_view piece = text.substr(at, end - at);
    if (end > at && piece != "t" && piece != "z") pieces.push_back(piece);
    at = std::max(end, at + 1);
  }
  return pieces;
}

std::optional<WrittenDate> read_date(std::string_view given) {
  if (given.size() > 40) return std::nullopt;
  const std::string text = lower(given);
  auto pieces = pieces_of(text).value_or(std::vector<std::string_view>());
  const bool twelve_hours = pieces.size() > 4 && (pieces.back() == "am" || pieces.back() == "pm");
  const bool afternoon = twelve_hours && pieces.back() == "pm";
  if (twelve_hours) pieces.pop_back();
  if (pieces.size() < 3 || pieces.size() > 7 ||
      (pieces.size() > 3) != (text.find(':') != std::string::npos))
    return std::nullopt;
  std::array<int, 7> numbers{};
  std::size_t named = pieces.size();
  for (std::size_t p = 0; p < std::min<std::size_t>(pieces.size(), 6); ++p) {
    if (pieces[p][0] <= '9') {
      if (pieces[p].size() > 4 || pieces[p].size() == 3) return std::nullopt;
      std::from_chars(pieces[p].data(), pieces[p].data() + pieces[p].size(), numbers[p]);
    } else if (numbers[p] = month_named(pieces[p]);
               numbers[p] == 0 || p > 1 || std::exchange(named, p) < p) {
      return std::nullopt;
    }
  }
  if (numbers[3] > 24 || numbers[4] > 59 || numbers[5] > 60) return std::nullopt;
  const int hour = twelve_hours ? numbers[3] % 12 + (afternoon ? 12 : 0) : numbers[3];
  const double fraction = (hour * 3600 + numbers[4] * 60 + numbers[5]) / 86'400.0;
  if (named != 0 && pieces[0].size() == 4)
    return WrittenDate{numbers[0], numbers[1], numbers[2], false, false, fraction};
  if (named == 1) std::swap(numbers[0], numbers[1]);
  return WrittenDate{numbers[2], numbers[0], numbers[1], named > 1, pieces[2].size() < 4, fraction};
}

}  // namespace

bool looks_like_date(std::string_view text) { return !parse_number(text) && read_date(text); }

DateFormat::DateFormat(const Table& table, std::span<const std::size_t> columns, DateOrder order)
    : table_(table), order_(order) {
  std::optional<std::pair<std::size_t, std::size_t>> doubtful;
  for (const std::size_t column : columns) {
    table.for_each_cell(column, [&](std::size_t row, std::string_view text) {
      const std::optional<WrittenDate> date =
          order_ == DateOrder::kUnknown ? read_date(text) : std::nullopt;
      if (!date || !date->order_open || date->first == date->second) return;
      if (std::max(date->first, date->second) > 12)
        order_ = date->first > 12 ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
      if (!doubtful) doubtful = {row, column};
    });
  }
  if (order_ != DateOrder::kUnknown || !doubtful) return;
  table.reject(doubtful->first, doubtful->second,
               quote(table.cell(doubtful->first, doubtful->second)) +
                   " may have the day or the month first; say which with --date-order dmy or "
                   "--date-order mdy");
}

double DateFormat::days(std::size_t row, std::size_t column) const {
  const std::string_view text = table_.cell(row, column);
  const auto reject = [&](const std::string& cause) {
    table_.reject(row, column, quote(table_.decode(text)) + cause);
  };
  std::optional<WrittenDate> date = read_date(text);
  if (!date) reject(" is not a date");
  if (date->short_year) reject(" does not give its century; write the year in four digits");
  if (date->order_open && order_ == DateOrder::kDayFirst) std::swap(date->first, date->second);
  const auto day =
      std::chrono::year(date->year) / std::min(date->first, 13) / std::min(date->second, 32);
  if (!day.ok())
    reject(" is not a date" +
           (date->order_open && !describe().empty() ? " with the " + describe() : ""));
  return static_cast<double>(std::chrono::sys_days(day).time_since_epoch().count()) +
         date->fraction;
}

std::string DateFormat::describe() const {
  return order_ == DateOrder::kUnknown    ? ""
         : order_ == DateOrder::kDayFirst ? "day first"
                                          : "month first";
}

}  // namespace censtau::cli
