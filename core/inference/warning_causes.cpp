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
                                  [&](const auto& entry) { return entry.first == key; });
  return found != entries.rend() ? found->second : entries.emplace_back(key, Value()).second;
}

std::string first_few(const std::vector<std::string>& items, std::size_t most,
                      const char* between) {
  std::string text;
  for (std::size_t k = 0; k < std::min(most, items.size()); ++k)
    text += (k > 0 ? between : "") + items[k];
  return items.size() > most ? fmt::format("{}, and {} more", text, items.size() - most) : text;
}

/// Merges one part of several warnings. If they still differ once their numbers are made ranges, it
/// returns the first and sets `differs`.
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

/// Names the results of one group that a cause touches, or nothing if it touches all. A time is
/// named once for all its pairs if they are three or more and all are touched.
std::string places_among(std::span<const Warned> group, std::span<const char> touched) {
  if (std::ranges::count(touched, 0) == 0) return {};
  // For each time, this counts its pairs that are touched, and those that are not.
  std::map<std::string, std::array<std::size_t, 2>> pairs;
  for (std::size_t r = 0; r < group.size() && !group[0].y.empty(); ++r) {
    for (const std::string& time : {group[r].x, group[r].y}) ++pairs[time][touched[r] != 0 ? 0 : 1];
  }
  std::erase_if(pairs,
                [](const auto& entry) { return entry.second[0] < 3 || entry.second[1] > 0; });
  std::vector<std::string> times;
  for (const auto& [time, unused] : pairs) times.push_back(time);
  std::vector<std::string> places;
  if (!times.empty()) places.push_back("any pair with " + first_few(times, kMostPlaces, " or "));
  for (std::size_t r = 0; r < group.size(); ++r) {
    const Warned& result = group[r];
    if (touched[r] != 0 && !pairs.contains(result.x) && !pairs.contains(result.y))
      places.push_back(result.y.empty() ? result.x : result.x + " x " + result.y);
  }
  return first_few(places, kMostPlaces, ", ");
}

std::string places_of(std::span<const Warned> results, std::span<const char> touched) {
  std::vector<std::pair<std::string, std::vector<std::string>>> groups_by_places;
  std::size_t groups = 0;
  for (std::size_t begin = 0, end = 0; begin < results.size(); begin = end, ++groups) {
    while (end < results.size() && results[end].group == results[begin].group) ++end;
    const std::span touched_in_group = touched.subspan(begin, end - begin);
    if (std::ranges::count(touched_in_group, 1) > 0)
      entry_for(groups_by_places,
                places_among(results.subspan(begin, end - begin), touched_in_group))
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
  struct Occurrences {
    std::vector<const Warning*> warnings;
    std::vector<char> touched;
  };
  std::vector<std::pair<std::string, Occurrences>> by_cause;
  for (std::size_t r = 0; r < results.size(); ++r) {
    for (const Warning& warning : results[r].warnings) {
      const Phrase& defining = warning.consequence.empty() ? warning.finding : warning.consequence;
      Occurrences& occurrences =
          entry_for(by_cause, warning.code + defining.form + warning.remedy.form);
      occurrences.warnings.push_back(&warning);
      occurrences.touched.resize(results.size());
      occurrences.touched[r] = 1;
    }
  }
  std::vector<Cause> causes;
  for (const auto& [key, occurrences] : by_cause)
    causes.push_back({one_warning(occurrences.warnings), places_of(results, occurrences.touched)});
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
