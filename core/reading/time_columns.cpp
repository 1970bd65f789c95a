#include "core/reading/time_columns.hpp"

#include <fmt/core.h>
#include <censtau/cpp/text.hpp>

namespace censtau::core {
namespace {

struct Reading {
  const char* form;
  std::string first;
  std::string second{};
  std::optional<std::string> event_value{};
};

/// Every way to read the text, the likeliest first. A column's own name may hold a separator, so
/// each place to split is one.
std::vector<Reading> readings_of(std::string_view time) {
  const std::string whole(time);
  std::vector<Reading> readings{{"column", whole}, {"interval", whole + "_left", whole + "_right"}};
  for (const std::string_view separator : {"..", ":"}) {
    for (std::size_t at = 0; (at = time.find(separator, at)) != std::string_view::npos; ++at) {
      const std::string first(words::trim(time.substr(0, at)));
      const std::string_view second = words::trim(time.substr(at + separator.size()));
      readings.push_back({separator == ":" ? "event" : "interval", first, std::string(second)});
      const std::size_t equals = second.find('=');
      if (separator != ":" || equals == std::string_view::npos) continue;
      readings.push_back({"event", first, std::string(words::trim(second.substr(0, equals))),
                          std::string(words::trim(second.substr(equals + 1)))});
    }
  }
  return readings;
}

class Header {
 public:
  explicit Header(std::span<const std::string> names) : names_(names) {}

  /// By the exact name, or else by the one name that differs only in case and spacing.
  [[nodiscard]] const std::string* find(const std::string& name, bool loosely) const {
    if (name.empty()) return nullptr;
    if (const auto exact = std::ranges::find(names_, name); exact != names_.end()) return &*exact;
    const auto like = [wanted = words::loose_name(name)](const std::string& own) {
      return words::loose_name(own) == wanted;
    };
    if (!loosely || std::ranges::count_if(names_, like) != 1) return nullptr;
    return &*std::ranges::find_if(names_, like);
  }

  [[nodiscard]] bool has(const Reading& reading, bool loosely) const {
    return find(reading.first, loosely) != nullptr &&
           (reading.form == std::string_view("column") || find(reading.second, loosely) != nullptr);
  }

  [[nodiscard]] std::string spelling(const std::string& name) const {
    const std::string* found = find(name, true);
    return found != nullptr ? *found : name;
  }

 private:
  std::span<const std::string> names_;
};

/// The first that the header has, or else the one whose missing column is the most useful to name.
const Reading& choose(const std::vector<Reading>& readings, const Header& header) {
  for (const bool loosely : {false, true}) {
    for (const Reading& reading : readings) {
      if (header.has(reading, loosely)) return reading;
    }
  }
  if (readings.size() > 2) return readings[readings.size() > 3 && readings[3].event_value ? 3 : 2];
  const Reading& stem = readings[1];
  const bool half =
      header.find(stem.first, true) != nullptr || header.find(stem.second, true) != nullptr;
  return half ? stem : readings[0];
}

bool may_mark_censoring(const std::string& name) {
  const std::string loose = words::loose_name(name);
  return loose.find("cnsr") != std::string::npos || loose.starts_with("cens") ||
         loose.find("censor") != std::string::npos || loose.ends_with("_cens");
}

}  // namespace

Frame time_columns(std::string_view time, std::span<const std::string> names) {
  const Header header(names);
  const std::vector<Reading> readings = readings_of(time);
  const Reading& chosen = choose(readings, header);
  Frame frame;
  for (const Reading& reading : readings) {
    frame.add({{"candidate", reading.first}});
    if (!reading.second.empty()) frame.add({{"candidate", reading.second}});
  }
  frame.note("form", chosen.form);
  frame.note("first", header.spelling(chosen.first));
  const std::string second = header.spelling(chosen.second);
  if (&chosen != readings.data()) frame.note("second", second);
  if (chosen.event_value) frame.note("event_value", *chosen.event_value);
  if (header.has(readings[0], true) && header.has(readings[1], true)) {
    frame.warn(
        "ambiguous_time",
        fmt::format("'{0}' is both a column and the stem of '{0}_left' and '{0}_right'; write "
                    "'{0}..{0}' for the exact times or '{0}_left..{0}_right' for the intervals",
                    time));
  }
  if (chosen.form == std::string_view("event") && header.has(chosen, true) && !chosen.event_value &&
      may_mark_censoring(second)) {
    frame.warn("event_or_censoring", fmt::format("by its name, {} may mark censoring and not "
                                                 "events; state the value that marks an event, "
                                                 "as in TIME:{}=0 (CDISC's CNSR) or TIME:{}=1",
                                                 words::quote(second), second, second));
  }
  return frame;
}

}  // namespace censtau::core
