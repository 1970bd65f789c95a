#include "cli/input/time_spec.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "cli/input/text.hpp"
#include "cli/output/layout.hpp"
#include "cli/usage_error.hpp"

namespace censtau::cli {

TimeSpec::TimeSpec(std::string text, Table& table) : text_(std::move(text)) {
  const bool stem = table.has(text_ + "_left") && table.has(text_ + "_right");
  if (stem && table.has(text_)) {
    throw UsageError(
        fmt::format("'{0}' is both a column and the stem of '{0}_left' and '{0}_right'; write "
                    "'{0}..{0}' for the exact times or '{0}_left..{0}_right' for the intervals",
                    text_));
  }
  if (stem) {
    kind_ = kInterval;
    first_ = table.want(text_ + "_left");
    second_ = table.want(text_ + "_right");
    return;
  }
  if (table.has(text_)) {
    first_ = table.want(text_);
    return;
  }
  // A column's own name may hold a separator, so every place to split is tried before complaining.
  for (const bool insist : {false, true}) {
    if (split(table, "..", kInterval, insist) || split(table, ":", kEvent, insist)) return;
  }
  if (table.has(text_ + "_left")) table.reject_name(text_ + "_right", {});
  if (table.has(text_ + "_right")) table.reject_name(text_ + "_left", {});
  std::vector<std::string> stems;
  for (const std::string& name : table.header()) {
    if (name.ends_with("_left")) stems.push_back(name.substr(0, name.rfind('_')));
  }
  table.reject_name(text_, stems);
}

std::vector<std::string> TimeSpec::possible_names(const std::string& text) {
  std::vector<std::string> names{text, text + "_left", text + "_right"};
  for (const std::string_view separator : {"..", ":"}) {
    const std::size_t at = text.find(separator);
    if (at == std::string::npos) continue;
    const std::string second = text.substr(at + separator.size());
    names.insert(names.end(), {text.substr(0, at), second, second.substr(0, second.find('='))});
  }
  return names;
}

bool TimeSpec::split(Table& table, std::string_view separator, Kind kind, bool insist) {
  for (std::size_t at = 0; (at = text_.find(separator, at)) != std::string::npos; ++at) {
    const std::string_view first = trim(std::string_view(text_).substr(0, at));
    std::string_view second = trim(std::string_view(text_).substr(at + separator.size()));
    const std::size_t equals =
        kind == kEvent && !table.has(second) ? second.find('=') : std::string_view::npos;
    event_value_ = equals == std::string_view::npos
                       ? std::nullopt
                       : std::optional(std::string(trim(second.substr(equals + 1))));
    second = trim(second.substr(0, equals));
    if (!insist && !(table.has(first) && table.has(second))) continue;
    kind_ = kind;
    first_ = table.want(first);
    second_ = table.want(second);
    return true;
  }
  return false;
}

std::vector<std::size_t> TimeSpec::time_columns() const {
  return kind_ == kInterval ? std::vector{first_, second_} : std::vector{first_};
}

Ends TimeSpec::read(const Table& table, const ColumnReader& reader, bool closed) const {
  if (kind_ == kOneColumn) return reader.censored_times(first_);
  if (kind_ == kInterval) return {reader.times(first_), reader.times(second_), closed};
  Ends ends{reader.times(first_), reader.events(second_, event_value_), false};
  for (std::size_t row = 0; row < ends.left.size(); ++row) {
    const bool no_time = std::isnan(ends.left[row]);
    if (std::isinf(ends.left[row])) table.reject(row, first_, "the time is infinite");
    if (!no_time && std::isnan(ends.right[row]))
      table.reject(row, second_, "there is a time but no event indicator");
    if (no_time && ends.right[row] == 1) table.reject(row, first_, "there is an event but no time");
    ends.right[row] =
        ends.right[row] == 1 ? ends.left[row] : std::numeric_limits<double>::infinity();
  }
  return ends;
}

std::string TimeSpec::describe(const Table& table, const Ends& ends) const {
  const std::vector<std::string>& header = table.header();
  std::string text =
      kind_ == kOneColumn ? fmt::format("from {}", quote(header[first_]))
      : kind_ == kEvent
          ? fmt::format("from {}, an event where {} is {}", quote(header[first_]),
                        quote(header[second_]), event_value_.value_or("1 or yes"))
          : fmt::format("between {} and {}", quote(header[first_]), quote(header[second_]));
  if (ends.closed) text += ", both ends included";
  std::array<std::uint64_t, 5> counts{};
  double least = std::numeric_limits<double>::infinity();
  double most = -least;
  const std::vector<double>& rights = ends.right.empty() ? ends.left : ends.right;
  for (std::size_t i = 0; i < rights.size(); ++i) {
    const bool has_left = std::isfinite(ends.left[i]);
    const bool has_right = std::isfinite(rights[i]);
    ++counts[has_left && has_right ? (ends.left[i] == rights[i] ? 0 : 2)
             : has_right           ? 1
             : has_left            ? 3
                                   : 4];
    if (!has_left && !has_right) continue;
    least = std::min(least, has_left ? ends.left[i] : rights[i]);
    most = std::max(most, has_right ? rights[i] : ends.left[i]);
  }
  const char* separator = ":";
  std::size_t kind = 0;
  for (const char* name :
       {"exact", "left-censored", "interval-censored", "right-censored", "missing"}) {
    if (counts[kind] > 0)
      text +=
          fmt::format("{} {} {}", std::exchange(separator, ","), with_commas(counts[kind]), name);
    ++kind;
  }
  return least <= most ? fmt::format("{}; {:.6g} to {:.6g}", text, least, most) : text;
}

}  // namespace censtau::cli
