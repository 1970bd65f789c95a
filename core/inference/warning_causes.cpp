// A message is a finding, then after ", so " or "; " what follows from it. Messages of one code
// share a cause if the same follows, or if their findings differ only in figures.
#include "core/inference/warning_causes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

namespace censtau::core {
namespace {

constexpr std::size_t kMostFindings = 6;
constexpr std::size_t kMostPlaces = 12;
/// Stands for a number. A message comes as a C string, so it cannot hold one itself.
constexpr char kNumberMark = '\0';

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

/// Each but the first begins with its separator.
std::vector<std::string> clauses_of(const std::string& message) {
  std::vector<std::string> clauses;
  for (std::size_t begin = 0, end = 0; begin < message.size(); begin = end) {
    end = std::min(message.find(", so ", begin + 1), message.find("; ", begin + 1));
    clauses.push_back(message.substr(begin, end - begin));
  }
  return clauses;
}

struct Pattern {
  /// With a mark for each number outside quotes.
  explicit Pattern(std::string_view clause) {
    for (std::size_t at = 0; at < clause.size();) {
      std::size_t end = at + 1;
      const bool starts_word = at == 0 || clause[at - 1] == ' ' || clause[at - 1] == '(';
      if (starts_word && clause[at] == '\'') {
        end = std::min(clause.find('\'', end), clause.size() - 1) + 1;
        text += clause.substr(at, end - at);
      } else if (starts_word && clause.find_first_of("-0123456789", at) == at) {
        end = std::min(clause.find_first_not_of("-+.e0123456789%", at), clause.size());
        numbers.emplace_back(clause.substr(at, end - at));
        text += kNumberMark;
      } else {
        text += clause[at];
      }
      at = end;
    }
  }

  std::string text;
  std::vector<std::string> numbers;
};

/// Those that differ only in their numbers become one, with ranges.
std::vector<std::string> merged(const std::vector<std::string>& findings) {
  std::vector<std::pair<std::string, std::vector<std::vector<std::string>>>> patterns;
  for (const std::string& finding : findings) {
    const Pattern own(finding);
    // A finding that gives a range cannot take ranges for its numbers, so it stands alone.
    const bool has_range =
        own.text.find(std::string{kNumberMark} + " to " + kNumberMark) != std::string::npos;
    has_range ? entry_for(patterns, finding).emplace_back()
              : entry_for(patterns, own.text).emplace_back(own.numbers);
  }
  std::vector<std::string> texts;
  for (auto& [text, numbers] : patterns) {
    for (std::size_t k = 0, at = 0; k < numbers[0].size(); ++k) {
      const auto [least, most] = std::ranges::minmax(
          numbers, {}, [k](const auto& own) { return std::strtod(own[k].c_str(), nullptr); });
      text.replace(at = text.find(kNumberMark, at), 1,
                   least[k] == most[k] ? least[k] : least[k] + " to " + most[k]);
    }
    texts.push_back(text);
  }
  return texts;
}

std::string one_message(const std::vector<std::string>& messages) {
  std::vector<std::string> findings;
  std::vector<std::string> shared = clauses_of(messages[0]);
  shared.erase(shared.begin());
  bool dropped = false;
  for (const std::string& message : messages) {
    const std::vector<std::string> own = clauses_of(message);
    findings.push_back(own[0]);
    dropped |= std::erase_if(shared, [&](const std::string& clause) {
                 return std::ranges::count(own, clause) == 0;
               }) > 0;
  }
  return first_few(merged(findings), kMostFindings, ", and ") +
         first_few(shared, shared.size(), "") +
         (dropped ? "; each result holds its own figures" : "");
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

Frame warning_causes(std::span<const Warned> results) {
  struct Found {
    std::string code;
    std::vector<std::string> messages;
    std::vector<char> touched;
  };
  std::vector<std::pair<std::string, Found>> found;
  for (std::size_t r = 0; r < results.size(); ++r) {
    for (const auto& [code, message] : results[r].warnings) {
      const std::vector<std::string> clauses = clauses_of(message);
      const bool follows = clauses.size() > 1 && clauses[1].starts_with(", so ");
      const std::string kind = follows ? clauses[1] : Pattern(clauses[0]).text;
      Found& own = entry_for(found, code + kind);
      own.code = code;
      if (own.messages.empty() || own.messages.back() != message) own.messages.push_back(message);
      own.touched.resize(results.size());
      own.touched[r] = 1;
    }
  }
  Frame causes;
  for (const auto& [key, own] : found)
    causes.add({{"code", own.code},
                {"message", one_message(own.messages)},
                {"where", places_of(results, own.touched)}});
  return causes;
}

}  // namespace censtau::core
