#include "cli/input/numbers.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>

#include "cli/input/text.hpp"

namespace censtau::cli {
namespace {

constexpr std::string_view kDigits = "0123456789";

/// Parses a number with `mark` as its decimal mark. The other of "." and ",", a space or an
/// apostrophe may separate thousands.
std::optional<double> parse_with(std::string_view text, char mark) {
  std::string plain(text);
  const auto replace = [&](std::string_view from, std::string_view to) {
    for (std::size_t i = 0; (i = plain.find(from, i)) != std::string::npos;)
      plain.replace(i, from.size(), to);
  };
  replace("\xE2\x88\x92", "-");
  for (const std::string_view gap :
       {" ", "\xC2\xA0", "\xE2\x80\xAF", "\xA0", "'", "\xE2\x80\x99", mark == '.' ? "," : "."})
    replace(gap, "_");
  const std::size_t first = plain.find_first_not_of("+-");
  if (const std::size_t gap = plain.find('_'); gap != std::string::npos) {
    const std::size_t end = std::min(plain.find_first_not_of("0123456789_", first), plain.size());
    if (text.find('_') != std::string_view::npos || gap <= first || gap > first + 3 ||
        plain[first] == '0' || gap > end || (end - gap) % 4 != 0 ||
        plain.find('_', end) != std::string::npos) {
      return std::nullopt;
    }
    for (std::size_t i = gap; i < end; ++i) {
      if ((plain[i] == '_') != ((i - gap) % 4 == 0)) return std::nullopt;
    }
    std::erase(plain, '_');
  }
  std::replace(plain.begin(), plain.end(), ',', '.');
  return parse_number(plain);
}

bool is_plain_whole(std::string_view text) {
  // A double holds every whole number of up to 15 digits exactly.
  constexpr std::size_t kExactDigits = 15;
  return text.size() <= kExactDigits && (text.size() == 1 || text[0] != '0') &&
         std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
}

}  // namespace

NumberFormat::NumberFormat(const Table& table, char mark, std::vector<std::size_t> columns)
    : table_(table), columns_(std::move(columns)), mark_(mark) {
  // One decimal mark holds for all columns, so it is found first if it could be a comma.
  bool commas = table.delimiter() == ';';
  for (const std::size_t column : columns_) commas = commas || table.holds(column, ',');
  if (mark_ == 0 && commas) find_mark();
  if (mark_ == 0) mark_ = '.';
}

void NumberFormat::find_mark() {
  using Place = std::optional<std::pair<std::size_t, std::size_t>>;
  Place needs_point;  // The first number that can be read only with a decimal point.
  Place needs_comma;
  Place ambiguous;
  for (const std::size_t column : columns_) {
    Place ambiguous_in_column;
    bool has_integers = false;
    // The first rows nearly always settle the mark, and later cells that disagree are refused when
    // they are read.
    constexpr std::size_t kRowsSampled = 10'000;
    table_.for_each_cell(column, [&](std::size_t row, std::string_view text) {
      if (row > kRowsSampled && (needs_point || needs_comma)) return;
      const std::size_t first = text.find_first_of(kDigits);
      if (first == std::string_view::npos || text.find_first_of("([") == 0) return;
      text = text.substr(first, text.find_last_of(kDigits) + 1 - first);
      const std::array values{parse_with(text, '.'), parse_with(text, ',')};
      has_integers = has_integers || (values[0] && values[0] == values[1]);
      if (values[0] == values[1]) return;
      Place& example = values[0] && values[1] ? ambiguous_in_column
                       : values[0]            ? needs_point
                                              : needs_comma;
      if (!example) example = {row, column};
    });
    if (ambiguous_in_column && !ambiguous &&
        ((has_integers && table_.delimiter() == ';') ||
         table_.cell(ambiguous_in_column->first, column).find(',') != std::string_view::npos))
      ambiguous = ambiguous_in_column;
  }
  const auto reject = [&](const Place& place, const char* cause) {
    table_.reject(place->first, place->second,
                  quote(table_.cell(place->first, place->second)) + cause);
  };
  if (needs_point && needs_comma)
    reject(needs_comma, " has a decimal comma, and other numbers have a decimal point");
  if (!needs_point && !needs_comma && ambiguous) {
    reject(ambiguous,
           " may have decimals or thousands; give the decimal mark with --decimal point or "
           "--decimal comma");
  }
  mark_ = needs_comma ? ',' : '.';
}

std::optional<double> NumberFormat::parse(std::string_view text) const {
  if (mark_ != ',') {
    if (const std::optional<double> plain = parse_number(text)) return plain;
  }
  return parse_with(text, mark_);
}

std::optional<std::vector<double>> NumberFormat::read_plain(std::size_t column,
                                                            bool as_labels) const {
  std::vector<double> values(table_.rows());
  std::atomic<bool> plain = true;
  table_.for_each_cell_at_once(column, [&](std::size_t row, std::string_view text) {
    if (!plain.load(std::memory_order_relaxed)) return;
    std::array<char, 40> swapped;
    if (mark_ == ',' && text.size() <= swapped.size() && text != ".") {
      std::transform(text.begin(), text.end(), swapped.begin(), [](char c) {
        return c == ',' ? '.' : c == '.' ? ',' : c;
      });
      text = {swapped.data(), text.size()};
    }
    const std::optional<double> number = parse_number(text);
    values[row] = number.value_or(std::nan(""));
    // A spreadsheet's error does not count as missing in every role, so the library must see its
    // text.
    if (number ? as_labels && !is_plain_whole(text)
               : text.ends_with('!') ||
                     !(as_labels ? words::is_missing_label(text) : is_missing(text)))
      plain = false;
  });
  if (!plain) return std::nullopt;
  return values;
}

}  // namespace censtau::cli
