#include "core/reading/cells.hpp"

#include <fmt/core.h>
#include <censtau/cpp/text.hpp>

#include "core/data/times.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

std::optional<std::string_view> text_at(const censtau_cells& cells, std::size_t row) {
  if (cells.texts == nullptr || cells.texts[row] == nullptr) return std::nullopt;
  return words::trim(cells.lengths != nullptr
                         ? std::string_view(cells.texts[row], cells.lengths[row])
                         : std::string_view(cells.texts[row]));
}

double number_at(const censtau_cells& cells, std::size_t row) {
  return cells.numbers != nullptr ? cells.numbers[row] : kUndefined;
}

/// NaN for a missing value, and nothing for what is no number.
std::optional<double> number_in(const censtau_cells& cells, std::string_view text) {
  if (cells.read_number == nullptr)
    return words::is_missing(text) ? kUndefined : words::parse_number(text);
  double number = 0;
  const bool read = cells.read_number(text.data(), text.size(), &number, cells.user_data) != 0;
  return read ? std::optional(number) : std::nullopt;
}

struct Censored {
  double left;
  double right;
  std::uint8_t ends = 0;
};

/// With NaN at an end that cannot be read.
Censored censored_in(const censtau_cells& cells, std::string_view text) {
  const auto end = [&](std::string_view part, double open = kUndefined) {
    const std::optional<double> number = number_in(cells, words::trim(part));
    return number && std::isnan(*number) ? open : number.value_or(kUndefined);
  };
  const auto after = [&](std::initializer_list<std::string_view> marks) {
    const auto* mark = std::ranges::find_if(marks, [&](auto own) { return text.starts_with(own); });
    if (mark != marks.end()) text.remove_prefix(mark->size());
    return mark != marks.end();
  };
  if (after({"<=", "\xE2\x89\xA4"})) return {-kInfinity, end(text)};
  if (after({"<"})) return {-kInfinity, end(text), CENSTAU_RIGHT_STRICT};
  if (after({">=", "\xE2\x89\xA5"})) return {end(text), kInfinity, CENSTAU_LEFT_CLOSED};
  if (after({">"}) || text.ends_with('+'))
    return {end(text.substr(0, text.size() - (text.ends_with('+') ? 1 : 0))), kInfinity};
  if (text.size() <= 2 || text.find_first_of("([") != 0 ||
      text.find_last_of(")]") != text.size() - 1)
    return {kUndefined, kUndefined};
  const std::string_view inside = text.substr(1, text.size() - 2);
  const auto parts = words::split(inside, inside.find(';') != std::string_view::npos ? ';' : ',');
  if (parts.size() != 2) return {kUndefined, kUndefined};
  Censored time{end(parts[0], -kInfinity), end(parts[1], kInfinity)};
  if (time.left < time.right && text[0] == '[') time.ends |= CENSTAU_LEFT_CLOSED;
  if (time.left < time.right && text.ends_with(')')) time.ends |= CENSTAU_RIGHT_STRICT;
  return time;
}

/// 1 or 0 for the usual words, and the number of a code with a label, such as 1:DECEASED.
std::optional<double> event_code(std::string_view text) {
  const std::string word = words::lower(text);
  for (const std::string_view yes : {"true", "t", "yes", "y"}) {
    if (word == yes) return 1;
  }
  for (const std::string_view no : {"false", "f", "no", "n"}) {
    if (word == no) return 0;
  }
  return words::parse_number(words::trim(text.substr(0, text.find(':'))));
}

/// 1 for an event, 0 for a censoring, and NaN if the cell is missing.
double event_at(const censtau_cells& codes, std::size_t row, std::optional<std::string_view> value,
                std::optional<double> wanted) {
  const std::optional<std::string_view> text = text_at(codes, row);
  std::optional<double> code = text ? number_in(codes, *text) : number_at(codes, row);
  if (code && std::isnan(*code)) return kUndefined;
  if (!code && text) code = event_code(*text);
  if (!value && code != 0 && code != 1) {
    reject_row(
        row, codes.name,
        fmt::format("{} is not 1 (event) or 0 (censored); state the value that marks an event, as "
                    "in TIME:{}={}",
                    words::quote(text ? std::string(*text) : fmt::format("{}", code.value_or(0))),
                    codes.name, code == 2 ? "2" : "VALUE"));
  }
  if (wanted) return code == wanted ? 1 : 0;
  return text && value && words::lower(*text) == words::lower(*value) ? 1 : 0;
}

}  // namespace

bool read_times(const censtau_cells& cells, std::span<double> left, std::span<double> right,
                std::span<std::uint8_t> ends) {
  // Time is discrete if most of the intervals are written as closed.
  std::ptrdiff_t closed_lead = 0;
  for (std::size_t row = 0; row < cells.count; ++row) {
    const std::optional<std::string_view> text = text_at(cells, row);
    const std::optional<double> plain = text ? number_in(cells, *text) : number_at(cells, row);
    left[row] = right[row] = plain.value_or(kUndefined);
    ends[row] = 0;
    if (plain || !text) continue;
    const Censored time = censored_in(cells, *text);
    if (std::isnan(time.left) || std::isnan(time.right)) {
      reject_row(
          row, cells.name,
          words::quote(*text) + " is not a number, nor a censored value such as <2, 12+ or (6,7]");
    }
    left[row] = time.left;
    right[row] = time.right;
    ends[row] = time.ends;
    closed_lead += text->starts_with('[') && text->ends_with(']') ? 1 : 0;
    closed_lead -= text->starts_with('(') && (*text)[1] >= '0' && (*text)[1] <= '9' ? 1 : 0;
  }
  return closed_lead > 0;
}

void read_events(std::string_view time_name, std::span<const double> time,
                 const censtau_cells& codes, std::optional<std::string_view> event_value,
                 std::span<double> right) {
  const std::optional<double> wanted = event_value ? event_code(*event_value) : 1;
  bool seen = false;
  for (std::size_t row = 0; row < time.size(); ++row) {
    const double event = event_at(codes, row, event_value, wanted);
    if (std::isinf(time[row])) reject_row(row, time_name, "the time is infinite");
    if (!std::isnan(time[row]) && std::isnan(event))
      reject_row(row, codes.name, "there is a time but no event indicator");
    if (std::isnan(time[row]) && event == 1)
      reject_row(row, time_name, "there is an event but no time");
    right[row] = event == 1 ? time[row] : kInfinity;
    seen = seen || event == 1;
  }
  if (event_value && !seen) {
    throw Failure(CENSTAU_INVALID_DATA,
                  fmt::format("the column {} never has the event value {}",
                              words::quote(codes.name), words::quote(*event_value)));
  }
}

}  // namespace censtau::core
