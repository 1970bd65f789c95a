#include "core/reading/dates.hpp"

#include <censtau/cpp/text.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <utility>

namespace censtau::core {
namespace {

int month_named(std::string_view word) {
  constexpr std::array<std::string_view, 12> kMonths{
      "january", "february", "march",     "april",   "may",      "june",
      "july",    "august",   "september", "october", "november", "december"};
  const auto found = std::find_if(kMonths.begin(), kMonths.end(), [&](auto month) {
    return word.size() >= 3 && month.starts_with(word);
  });
  return found == kMonths.end() ? 0 : static_cast<int>(found - kMonths.begin()) + 1;
}

/// Splits the text into runs of digits and runs of letters, dropping the separators and ISO 8601's
/// T and Z. Returns nothing if it has a character that no date has.
std::optional<std::vector<std::string_view>> pieces_of(std::string_view text) {
  std::vector<std::string_view> pieces;
  for (std::size_t start = 0; start < text.size();) {
    const bool digit = text[start] >= '0' && text[start] <= '9';
    const std::size_t end = std::min(
        text.size(),
        text.find_first_not_of(digit ? "0123456789" : "abcdefghijklmnopqrstuvwxyz", start));
    if (end == start &&
        (start == 0 || std::string_view("-/.,: ").find(text[start]) == std::string_view::npos))
      return std::nullopt;
    const std::string_view piece = text.substr(start, end - start);
    if (end > start && piece != "t" && piece != "z") pieces.push_back(piece);
    start = std::max(end, start + 1);
  }
  return pieces;
}

bool says_unknown(std::string_view piece) {
  constexpr std::array<std::string_view, 7> kMarks{"un", "uk", "unk", "xx", "nk", "00", "99"};
  return std::ranges::count(kMarks, piece) > 0;
}

/// Reads a year with or without a month. Any other piece must be a mark for unknown.
std::optional<WrittenDate> partial_date(std::vector<std::string_view> pieces) {
  // In UNMAR2020 the day runs into the month's name.
  if (pieces.size() == 2 && pieces[0].size() >= 5 && says_unknown(pieces[0].substr(0, 2)))
    pieces = {pieces[0].substr(0, 2), pieces[0].substr(2), pieces[1]};
  if (pieces.size() < 2 || pieces.size() > 3) return std::nullopt;
  const auto integer_in = [](std::string_view piece) {
    return static_cast<int>(piece[0] <= '9' ? words::parse_number(piece).value_or(0) : 0);
  };
  if (std::ranges::any_of(pieces, [](auto piece) { return piece.size() > 9; })) return std::nullopt;
  const bool year_first = pieces.front().size() == 4 && integer_in(pieces.front()) > 0;
  if (!year_first) std::ranges::reverse(pieces);
  if (pieces[0].size() != 4 || integer_in(pieces[0]) < 1000) return std::nullopt;
  if (pieces.size() == 3 && !year_first && !says_unknown(pieces[2]))
    std::swap(pieces[1], pieces[2]);
  if (pieces.size() == 3 && !says_unknown(pieces[2])) return std::nullopt;
  if (says_unknown(pieces[1])) return WrittenDate{integer_in(pieces[0])};
  const int month = pieces[1].size() <= 2 ? integer_in(pieces[1]) : month_named(pieces[1]);
  if (month < 1 || month > 12) return std::nullopt;
  return WrittenDate{integer_in(pieces[0]), month};
}

std::optional<WrittenDate> whole_date(std::vector<std::string_view> pieces, bool has_colon) {
  const bool twelve_hours = pieces.size() > 4 && (pieces.back() == "am" || pieces.back() == "pm");
  const bool afternoon = twelve_hours && pieces.back() == "pm";
  if (twelve_hours) pieces.pop_back();
  if (pieces.size() < 3 || pieces.size() > 7 || (pieces.size() > 3) != has_colon)
    return std::nullopt;
  std::array<int, 7> numbers{};
  std::size_t month_name_index = pieces.size();
  for (std::size_t p = 0; p < std::min<std::size_t>(pieces.size(), 6); ++p) {
    if (pieces[p][0] <= '9') {
      if (pieces[p].size() > 4 || pieces[p].size() == 3) return std::nullopt;
      std::from_chars(pieces[p].data(), pieces[p].data() + pieces[p].size(), numbers[p]);
    } else if (numbers[p] = month_named(pieces[p]);
               numbers[p] == 0 || p > 1 || std::exchange(month_name_index, p) < p) {
      return std::nullopt;
    }
  }
  if (numbers[3] > 24 || numbers[4] > 59 || numbers[5] > 60) return std::nullopt;
  const int hour = twelve_hours ? numbers[3] % 12 + (afternoon ? 12 : 0) : numbers[3];
  const double fraction = (hour * 3600 + numbers[4] * 60 + numbers[5]) / 86'400.0;
  if (month_name_index != 0 && pieces[0].size() == 4)
    return WrittenDate{numbers[0], numbers[1], numbers[2], false, false, fraction};
  if (month_name_index == 1) std::swap(numbers[0], numbers[1]);
  return WrittenDate{numbers[2],           numbers[0],           numbers[1],
                     month_name_index > 1, pieces[2].size() < 4, fraction};
}

}  // namespace

std::optional<WrittenDate> read_date(std::string_view written) {
  if (written.size() > 40) return std::nullopt;
  const std::string text = words::lower(written);
  const auto pieces = pieces_of(text).value_or(std::vector<std::string_view>());
  const bool has_colon = text.find(':') != std::string::npos;
  const std::optional<WrittenDate> partial = has_colon ? std::nullopt : partial_date(pieces);
  return partial ? partial : whole_date(pieces, has_colon);
}

std::optional<WrittenDate> compact_date(double number) {
  if (!(number >= 1000 && number < 1e8) || number != std::floor(number)) return std::nullopt;
  auto digits = static_cast<int>(number);
  while (digits < 10'000'000) digits *= 100;
  const auto part = [](int two) { return two == 0 || two == 99 ? WrittenDate::kUnknown : two; };
  const WrittenDate date{digits / 10'000, part(digits / 100 % 100), part(digits % 100)};
  const bool plausible =
      date.year >= 1800 && date.year <= 2200 && date.first <= 12 && date.second <= 31;
  return plausible ? std::optional(date) : std::nullopt;
}

std::optional<int> end_of_year_span(std::string_view text) {
  const auto pieces = pieces_of(text).value_or(std::vector<std::string_view>());
  if (pieces.size() != 2 || pieces[0].size() != 4 || text[4] == '.' || text[4] == ',')
    return std::nullopt;
  const int later = static_cast<int>(words::parse_number(pieces[0]).value_or(0)) + 1;
  const std::string written = std::to_string(later);
  const bool follows = later > 1000 && (pieces[1] == written || pieces[1] == written.substr(2));
  return follows ? std::optional(later) : std::nullopt;
}

std::optional<Span> days_of(const WrittenDate& date) {
  using std::chrono::sys_days;
  const std::chrono::year year(date.year);
  const auto count = [](sys_days day) {
    return static_cast<double>(day.time_since_epoch().count());
  };
  if (date.first == WrittenDate::kUnknown) return Span{count(year / 1 / 1), count(year / 12 / 31)};
  const auto month = year / std::min(date.first, 13);
  if (!month.ok()) return std::nullopt;
  if (date.second == WrittenDate::kUnknown)
    return Span{count(month / 1), count(month / std::chrono::last)};
  const auto day = month / std::min(date.second, 32);
  if (!day.ok()) return std::nullopt;
  return Span{count(day) + date.fraction, count(day) + date.fraction};
}

}  // namespace censtau::core
