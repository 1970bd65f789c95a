#include "cli/input/time_spec.hpp"

#include <fmt/core.h>

#include "cli/input/columns.hpp"
#include "cli/input/text.hpp"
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

bool TimeSpec::split(Table& table, std::string_view separator, Kind kind, bool insist) {
  for (std::size_t at = 0; (at = text_.find(separator, at)) != std::string::npos; ++at) {
    const std::string_view first = trim(std::string_view(text_).substr(0, at));
    const std::string_view second = trim(std::string_view(text_).substr(at + separator.size()));
    if (!insist && !(table.has(first) && table.has(second))) continue;
    kind_ = kind;
    first_ = table.want(first);
    second_ = table.want(second);
    return true;
  }
  return false;
}

void TimeSpec::add_to(Data& data, const Table& table, bool closed) const {
  std::vector<double> first = read_numbers(table, first_);
  if (kind_ == kExact) {
    data.add_exact(text_, std::move(first));
  } else if (kind_ == kInterval) {
    data.add_intervals(text_, std::move(first), read_numbers(table, second_), closed);
  } else {
    data.add_events(text_, std::move(first), read_events(table, second_));
  }
}

}  // namespace censtau::cli
