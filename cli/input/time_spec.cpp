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

TimeSpec::TimeSpec(const std::string& text, Table& table) {
  const Frame found = censtau::time_columns(text, table.header());
  if (!found.warnings.empty()) throw UsageError(found.warnings.front().message);
  const auto part = [&](const char* name) { return std::get<std::string>(found.details.at(name)); };
  kind_ = part("form") == "column" ? kOneColumn : part("form") == "event" ? kEvent : kInterval;
  if (kind_ == kOneColumn && !table.has(part("first"))) {
    std::vector<std::string> stems;
    for (const std::string& name : table.header()) {
      if (name.ends_with("_left")) stems.push_back(name.substr(0, name.rfind('_')));
    }
    table.reject_name(text, stems);
  }
  first_ = table.want(part("first"));
  if (kind_ != kOneColumn) second_ = table.want(part("second"));
  if (found.details.contains("event_value")) event_value_ = part("event_value");
}

std::vector<std::string> TimeSpec::possible_names(const std::string& text) {
  return censtau::time_columns(text, {}).texts.at("candidate");
}

std::vector<std::size_t> TimeSpec::time_columns() const {
  return kind_ == kInterval ? std::vector{first_, second_} : std::vector{first_};
}

Ends TimeSpec::read(const ColumnReader& reader, bool closed) const {
  if (kind_ == kOneColumn) return reader.censored_times(first_);
  if (kind_ == kInterval) return {reader.times(first_), reader.times(second_), closed};
  return reader.right_censored(first_, second_, event_value_);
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
