// Words and numbers, as both the library and the command read them. Not part of the API.
#pragma once

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <chrono>
#include <clocale>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace censtau::words {

/// Counts the insertions, deletions, substitutions and swaps of neighbours that turn `a` into `b`.
inline std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> last = row;
  std::vector<std::size_t> before_last = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    before_last.swap(last);
    last.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] =
          std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], before_last[j - 2] + 1);
      }
    }
  }
  return row.back();
}

inline std::string_view trim(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view blank : {" ", "\t", "\xC2\xA0", "\xE2\x80\x8B", "\xEF\xBB\xBF"}) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

/// The parts between separators, trimmed.
inline std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t begin = 0, end = 0; end != std::string_view::npos; begin = end + 1) {
    end = text.find(separator, begin);
    parts.push_back(trim(text.substr(begin, end - begin)));
  }
  return parts;
}

inline std::string lower(std::string_view text) {
  std::string lowered(text);
  for (char& c : lowered) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lowered;
}

/// The text in quotes, cut short if it is long.
inline std::string quote(std::string_view text) {
  constexpr std::size_t kLongest = 60;
  return "'" + std::string(text.substr(0, kLongest)) + (text.size() > kLongest ? "...'" : "'");
}

/// " (did you mean 'x'?)" for the nearest of the known names, or nothing if none is near.
inline std::string suggestion(std::string_view misspelt, const std::vector<std::string>& known) {
  const std::string wanted = lower(misspelt);
  std::size_t least_distance = wanted.size() / 2 + 2;
  const std::string* nearest = nullptr;
  for (const std::string& name : known) {
    if (name.size() > wanted.size() + least_distance) continue;
    const std::size_t distance = edit_distance(wanted, lower(name));
    if (distance >= least_distance || distance >= std::max(name.size(), wanted.size())) continue;
    least_distance = distance;
    nearest = &name;
  }
  return nearest != nullptr ? " (did you mean " + quote(*nearest) + "?)" : "";
}

/// Whether a label is one of the usual ways to write "no value". Case counts, since "Na" and "null"
/// are names.
inline bool is_missing_label(std::string_view text) {
  if (text.empty() || text == "NA") return true;
  // Stata's and SAS's special missing values.
  if (text[0] == '.')
    return text.size() == 1 || (text.size() == 2 && text[1] >= 'A' && text[1] <= 'z');
  constexpr std::array<std::string_view, 12> kWords{"N/A",    "n/a",   "#N/A",    "NULL",
                                                    "NaN",    "nan",   "NaT",     "<NA>",
                                                    "#NULL!", "#NUM!", "#VALUE!", "#DIV/0!"};
  return std::find(kWords.begin(), kWords.end(), text) != kWords.end();
}

/// Whether a cell that should hold a number is missing. Here "na" and "null" count in any case.
inline bool is_missing(std::string_view text) {
  if (is_missing_label(text)) return true;
  if (text.size() > 4) return false;
  const std::string word = lower(text);
  return word == "na" || word == "nan" || word == "n/a" || word == "#n/a" || word == "null";
}

/// Parses as from_chars does, for a standard library that lacks it for doubles.
inline std::optional<double> parse_by_strtod(std::string_view text) {
  if (text.empty() || text[0] == '+' || text.find_first_of(",xX \t\n\v\f\r") != std::string::npos)
    return std::nullopt;
  std::string local(text);
  if (const std::size_t point = local.find('.'); point != std::string::npos)
    local.replace(point, 1, std::localeconv()->decimal_point);
  char* stop = nullptr;
  errno = 0;
  const double value = std::strtod(local.c_str(), &stop);
  const bool out_of_range = errno == ERANGE && (value == 0 || std::isinf(value));
  if (out_of_range || stop != local.data() + local.size() || std::isnan(value)) return std::nullopt;
  return value;
}

inline std::optional<double> parse_number(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
#ifdef __cpp_lib_to_chars
  double value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || stop != text.data() + text.size() || std::isnan(value)) {
    return std::nullopt;
  }
  return value;
#else
  return parse_by_strtod(text);
#endif
}

/// Writes days since 1970 as YYYY-MM-DD, with any time of day.
inline std::string date_text(double days) {
  if (!(days > -7e5 && days < 2.9e6)) return std::to_string(days) + " days";
  const std::chrono::sys_seconds moment{std::chrono::seconds(std::llround(days * 86'400))};
  const auto midnight = std::chrono::floor<std::chrono::days>(moment);
  const std::chrono::year_month_day date(midnight);
  const auto seconds = static_cast<int>((moment - midnight).count());
  std::array<char, 60> text{};
  const int length = std::snprintf(
      text.data(), text.size(), "%04d-%02u-%02u %02d:%02d:%02d", static_cast<int>(date.year()),
      static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()), seconds / 3600,
      seconds / 60 % 60, seconds % 60);
  return {text.data(), static_cast<std::size_t>(seconds == 0 ? 10 : length)};
}

/// What is left of a column's name when case and spacing do not count.
inline std::string loose_name(std::string_view name) {
  std::string loose = lower(trim(name));
  std::replace_if(
      loose.begin(), loose.end(),
      [](char c) { return c == ' ' || c == '.' || c == '-' || c == '\n'; }, '_');
  return loose;
}

/// The names of a table's columns, of which there may be many thousands to look up.
class Header {
 public:
  Header() = default;
  explicit Header(std::vector<std::string> names) : names_(std::move(names)) {
    for (std::size_t place = 0; place < names_.size(); ++place)
      places_[loose_name(names_[place])].push_back(place);
  }

  /// The places of the names that are just this one, or else of those that differ only in case and
  /// spacing.
  [[nodiscard]] std::vector<std::size_t> find(std::string_view name) const {
    const auto loose = places_.find(loose_name(name));
    if (name.empty() || loose == places_.end()) return {};
    std::vector<std::size_t> exact = loose->second;
    std::erase_if(exact, [&](std::size_t place) { return names_[place] != name; });
    return exact.empty() ? loose->second : exact;
  }

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] const std::string& operator[](std::size_t place) const { return names_[place]; }
  [[nodiscard]] std::size_t size() const { return names_.size(); }

 private:
  std::vector<std::string> names_;
  std::unordered_map<std::string, std::vector<std::size_t>> places_;
};

/// Returns the text that each * of the pattern matches in the name, with the earlier ones as short
/// as possible. It returns nothing if the name does not match.
inline std::optional<std::vector<std::string>> match_pattern(std::string_view pattern,
                                                             std::string_view name) {
  std::vector<std::string> captures;
  std::size_t star = pattern.find('*');
  if (star == std::string_view::npos || !name.starts_with(pattern.substr(0, star)))
    return std::nullopt;
  for (name.remove_prefix(star); star != std::string_view::npos;) {
    pattern.remove_prefix(star + 1);
    star = pattern.find('*');
    const std::string_view fixed = pattern.substr(0, star);
    const std::size_t start = star != std::string_view::npos ? name.find(fixed)
                              : name.ends_with(fixed)        ? name.size() - fixed.size()
                                                             : std::string_view::npos;
    if (start == std::string_view::npos) return std::nullopt;
    captures.emplace_back(name.substr(0, start));
    name.remove_prefix(start + fixed.size());
  }
  return captures;
}

}  // namespace censtau::words
