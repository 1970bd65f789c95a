#include "cli/output/short_names.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace censtau::cli {
namespace {

std::string short_name(const std::string& time) {
  const std::size_t key = std::min(time.rfind('@'), time.size());
  const std::string first = time.substr(0, std::min({time.find(':'), time.find(".."), key}));
  const std::string stem = first.substr(0, first.rfind('_'));
  const bool ends = first == stem + "_left" && time.find(stem + "_right") != std::string::npos;
  // Neither of two visits' names would say what the time is.
  if (!ends && time.compare(first.size(), 2, "..") == 0) return time;
  return (ends ? stem : first) + time.substr(key);
}

}  // namespace

ShortNames::ShortNames(const InputArguments& input, const std::vector<std::string>& header) {
  const std::set<std::string_view> columns(header.begin(), header.end());
  std::map<std::string, std::vector<std::string>> by_short_name;
  for (const auto* times : {&input.times, &input.against}) {
    for (const std::string& time : *times)
      by_short_name[columns.contains(time) ? time : short_name(time)].push_back(time);
  }
  for (const auto& [name, times] : by_short_name) {
    if (times.size() == 1 && times[0] != name && !name.empty())
      changes_.emplace_back(times[0], name);
  }
  std::ranges::stable_sort(changes_, std::greater(),
                           [](const auto& own) { return own.first.size(); });
}

void ShortNames::shorten(std::string& text) const {
  for (const auto& [time, name] : changes_) {
    for (std::size_t at = text.find(time); at != std::string::npos;
         at = text.find(time, at + name.size()))
      text.replace(at, time.size(), name);
  }
}

void ShortNames::shorten(std::vector<Warning>& warnings) const {
  for (Warning& warning : warnings) {
    // These are about how the time was written.
    if (warning.code != "event_or_censoring" && warning.code != "ambiguous_time")
      shorten(warning.message);
  }
}

Arguments ShortNames::of(Arguments arguments) const {
  for (auto* times : {&arguments.input.times, &arguments.input.against}) {
    for (std::string& time : *times) shorten(time);
  }
  return arguments;
}

std::vector<Result> ShortNames::of(std::vector<Result> results) const {
  for (Result& result : results) {
    for (std::string* text : {&result.x, &result.y, &result.estimand}) shorten(*text);
    if (result.details.contains("partial"))
      shorten(std::get<std::string>(result.details["partial"]));
    shorten(result.warnings);
  }
  return results;
}

Frame ShortNames::of(Frame frame) const {
  for (auto& [name, column] : frame.texts) {
    for (std::string& text : column) {
      if (name == "x" || name == "y") shorten(text);
    }
  }
  shorten(frame.warnings);
  return frame;
}

}  // namespace censtau::cli
