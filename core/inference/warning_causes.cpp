#include "core/inference/warning_causes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

namespace censtau::core {
namespace {

constexpr std::size_t kMostFindings = 6;
constexpr std::size_t kMostPlaces = 12;

template <class Value>
Value& entry_for(std::vector<std::pair<std::string, Value>>& entries, const std::string& key) {
  const auto found = std::find_if(entries.rbegin(), entries.rend(),
                                  [&](const auto& own) { return own.first == key; });
  return found != entries.rend() ? found->second : entries.emplace_back(key, Value()).second;
}

std::string first_few(const std::vector<std::string>& items, std::size_t most,
                      const char* between) {
  std::string text;
  for (std::size_t k = 0; k < std::min(most, items.size()); ++k)
    text += (k > 0 ? between : "") + items[k];
  return items.size() > most ? fmt::format("{}, and {} more", text, items.size() - most) : text;
}

/// The first of several that differ stands for the rest.
Phrase shared_by(std::span<const Warning* const> warnings, Phrase Warning::*part, bool& differs) {
  std::vector<Phrase> parts;
  for (const Warning* warning : warnings) {
    if (!(warning->*part).empty()) parts.push_back(warning->*part);
  }
  parts = with_ranges(parts);
  differs = differs || parts.size() > 1;
  return parts.empty() ? Phrase() : parts[0];
}

Warning one_warning(std::span<const Warning* const> warnings) {
  Warning merged = *warnings[0];
  std::vector<Phrase> findings;
  for (const Warning* warning : warnings) findings.push_back(warning->finding);
  findings = with_ranges(findings);
  // Finished messages from outside the library are whole sentences, which cannot be joined.
  const std::size_t shown =
      std::min(findings.size(), merged.finding.form == "{}" ? 1 : kMostFindings);
  merged.finding = findings[0];
  for (std::size_t f = 1; f < shown; ++f) merged.finding += ", and " + findings[f];
  if (findings.size() > shown) merged.finding += {", and {} more like it", findings.size() - shown};
  bool differs = false;
  merged.consequence = shared_by(warnings, &Warning::consequence, differs);
  merged.remedy = shared_by(warnings, &Warning::remedy, differs);
  if (differs)
    (merged.remedy.empty() ? merged.consequence : merged.remedy) +=
        " (for the first; each result holds its own figures)";
  return merged;
}

/// Of one group's results. A time is named alone if all of its several pairs are touched.
std::string places_among(std::span<const Warned> group, std::span<const char> touched) {
  if (std::ranges::count(touched, 0) == 0) return {};
  std::map<std::string, std::array<std::size_t, 2>> pairs;  // Touched, and not.
  for (std::size_t r = 0; r < group.size() && !group[0].y.empty(); ++r) {
    for (const std::string& time : {group[r].x, group[r].y}) ++pairs[time][touched[r] != 0 ? 0 : 1];
  }
  std::erase_if(pairs, [](const auto& own) { return own.second[0] < 3 || own.second[1] > 0; });
  std::vector<std::string> times;
  for (const auto& [time, unused] : pairs) times.push_back(time);
  std::vector<std::string> places;
  if (!times.empty()) places.push_back("any pair with " + first_few(times, kMostPlaces, " or "));
  for (std::size_t r = 0; r < group.size(); ++r) {
    const Warned& own = group[r];
    if (touched[r] != 0 && !pairs.contains(own.x) && !pairs.contains(own.y))
      places.push_back(own.y.empty() ? own.x : own.x + " x " + own.y);
  }
  return first_few(places, kMostPlaces, ", ");
}

std::string places_of(std::span<const Warned> results, std::span<const char> touched) {
  std::vector<std::pair<std::string, std::vector<std::string>>> groups_by_places;
  std::size_t groups = 0;
  for (std::size_t begin = 0, end = 0; begin < results.size(); begin = end, ++groups) {
    while (end < results.size() && results[end].group == results[begin].group) ++end;
    const std::span own = touched.subspan(begin, end - begin);
    if (std::ranges::count(own, 1) > 0)
      entry_for(groups_by_places, places_among(results.subspan(begin, end - begin), own))
          .push_back(results[begin].group);
  }
  std::vector<std::string> parts;
  for (const auto& [places, names] : groups_by_places) {
    parts.push_back(names.size() == groups ? places
                                           : first_few(names, kMostPlaces, ", ") +
                                                 (places.empty() ? "" : ": " + places));
  }
  return first_few(parts, kMostPlaces, "; ");
}

}  // namespace

std::vector<Cause> warning_causes(std::span<const Warned> results) {
  struct Found {
    std::vector<const Warning*> warnings;
    std::vector<char> touched;
  };
  std::vector<std::pair<std::string, Found>> by_cause;
  for (std::size_t r = 0; r < results.size(); ++r) {
    for (const Warning& warning : results[r].warnings) {
      const Phrase& telling = warning.consequence.empty() ? warning.finding : warning.consequence;
      Found& found = entry_for(by_cause, warning.code + telling.form);
      found.warnings.push_back(&warning);
      found.touched.resize(results.size());
      found.touched[r] = 1;
    }
  }
  std::vector<Cause> causes;
  for (const auto& [key, found] : by_cause)
    causes.push_back({one_warning(found.warnings), places_of(results, found.touched)});
  return causes;
}

Frame causes_as_frame(std::span<const Cause> causes, const Style& style) {
  Frame frame;
  for (const auto& [warning, where] : causes) {
    frame.add({{"code", warning.code},
               {"message", warning.render(style)},
               {"where", where},
               {"severity", kSeverityNames.at(static_cast<std::size_t>(warning.severity))}});
  }
  return frame;
}

}  // namespace censtau::core
