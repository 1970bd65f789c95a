#include "core/reading/time_spelling.hpp"

#include <censtau/cpp/text.hpp>

#include "core/reading/dates.hpp"

namespace censtau::core {
namespace {

using Part = TimeSpelling::Part;

std::string trimmed(std::string_view text) { return std::string(words::trim(text)); }

/// True if the word means below, false if it means above, and nothing if it means neither.
std::optional<bool> side_named(std::string_view text) {
  const std::string word = words::lower(words::trim(text));
  if (word == "below" || word == "before") return true;
  return word == "above" || word == "after" ? std::optional(false) : std::nullopt;
}

Part with_value(std::string_view text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos) return {trimmed(text)};
  return {trimmed(text.substr(0, equals)), trimmed(text.substr(equals + 1))};
}

/// Parses one or more of FLAG[=VALUE]:SIDE, and returns no parts if the text is anything else.
std::vector<Part> flags_in(std::string_view text) {
  std::vector<Part> flags;
  std::string flag;
  for (const std::string_view piece : words::split(text, ':')) {
    const std::optional<bool> below = flag.empty() ? std::nullopt : side_named(piece);
    if (below) {
      flags.push_back(with_value(std::exchange(flag, {})));
      flags.back().below = *below;
    } else {
      flag += (flag.empty() ? "" : ":") + std::string(piece);
    }
  }
  return flag.empty() ? flags : std::vector<Part>();
}

void add_spellings(std::vector<TimeSpelling>& spellings, const std::string& first,
                   std::string_view rest) {
  const Part valued = with_value(rest);
  const std::string word = words::loose_name(valued.column);
  if (const auto below = word.starts_with("or_") ? side_named(word.substr(3)) : std::nullopt;
      below && valued.value)
    spellings.push_back({TimeSpelling::kOtherwise, first, {{*valued.value, {}, *below}}});
  if (std::vector<Part> flags = flags_in(rest); !flags.empty())
    spellings.push_back({TimeSpelling::kFlagged, first, std::move(flags)});
  spellings.push_back({TimeSpelling::kEvent, first, {{trimmed(rest)}}});
  if (valued.value) spellings.push_back({TimeSpelling::kEvent, first, {valued}});
}

const std::string* spelt_in(const words::Header& header, const std::string& name, bool loosely) {
  const std::vector<std::size_t> found = header.find(name);
  if (found.empty()) return nullptr;
  return header[found[0]] == name || (loosely && found.size() == 1) ? &header[found[0]] : nullptr;
}

bool has_all(const words::Header& header, const TimeSpelling& spelling, bool loosely) {
  return spelt_in(header, spelling.first, loosely) != nullptr &&
         std::ranges::all_of(spelling.parts, [&](const Part& part) {
           return spelt_in(header, part.column, loosely) != nullptr ||
                  (spelling.form == TimeSpelling::kOtherwise && is_constant(part.column));
         });
}

const TimeSpelling& choose(const std::vector<TimeSpelling>& spellings,
                           const words::Header& header) {
  for (const bool loosely : {false, true}) {
    for (const TimeSpelling& spelling : spellings) {
      if (has_all(header, spelling, loosely)) return spelling;
    }
  }
  // No spelling fits, so this picks the one whose missing column is worth naming. Elements 0 and 1
  // are the plain column and the stem, and later ones exist only if the text has a separator.
  if (spellings.size() > 2) {
    const bool valued = spellings.size() > 3 && spellings[2].form == TimeSpelling::kEvent &&
                        spellings[3].parts[0].value;
    return spellings[valued ? 3 : 2];
  }
  const bool has_one_end = spelt_in(header, spellings[1].first, true) != nullptr ||
                           spelt_in(header, spellings[1].parts[0].column, true) != nullptr;
  return spellings[has_one_end ? 1 : 0];
}

}  // namespace

// A column's name may contain a separator, so each place to split gives one spelling.
std::vector<TimeSpelling> spellings_of(std::string_view time) {
  const std::string whole(time);
  std::vector<TimeSpelling> spellings{
      {TimeSpelling::kColumn, whole},
      {TimeSpelling::kInterval, whole + "_left", {{whole + "_right"}}}};
  if (const std::size_t last = time.rfind(':'); last != time.find(':')) {
    const Part word = with_value(time.substr(last + 1));
    for (TimeSpelling& spelling : words::lower(word.column) == "competing"
                                      ? spellings_of(time.substr(0, last))
                                      : std::vector<TimeSpelling>()) {
      spelling.competing = word.value.value_or("");
      if (spelling.form == TimeSpelling::kEvent) spellings.push_back(std::move(spelling));
    }
  }
  for (std::size_t split = 0; (split = time.find("..", split)) != std::string_view::npos; ++split) {
    const std::string_view rest = time.substr(split + 2);
    const std::size_t colon = rest.find(':');
    if (std::vector<Part> parts =
            flags_in(colon == std::string_view::npos ? "" : rest.substr(colon + 1));
        !parts.empty()) {
      parts.insert(parts.begin(), {trimmed(rest.substr(0, colon))});
      spellings.push_back(
          {TimeSpelling::kInterval, trimmed(time.substr(0, split)), std::move(parts)});
    }
    spellings.push_back(
        {TimeSpelling::kInterval, trimmed(time.substr(0, split)), {{trimmed(rest)}}});
  }
  for (std::size_t split = 0; (split = time.find(':', split)) != std::string_view::npos; ++split)
    add_spellings(spellings, trimmed(time.substr(0, split)), time.substr(split + 1));
  return spellings;
}

TimeSpelling choose_spelling(std::string_view time, const words::Header& header) {
  TimeSpelling chosen = choose(spellings_of(time), header);
  const auto respell = [&](std::string& name) {
    if (const std::string* found = spelt_in(header, name, true)) name = *found;
  };
  respell(chosen.first);
  for (Part& part : chosen.parts) respell(part.column);
  return chosen;
}

bool is_in_header(std::string_view time, const words::Header& header) {
  return has_all(header, choose_spelling(time, header), true);
}

std::optional<Warning> describe_ambiguity(std::string_view time, const words::Header& header) {
  const std::vector<TimeSpelling> spellings = spellings_of(time);
  if (!has_all(header, spellings[0], true) || !has_all(header, spellings[1], true)) return {};
  return Warning(
      "ambiguous_time",
      {"{:name} is both a column and the stem of '{}_left' and '{}_right'", time, time, time}, {},
      {"write '{}..{}' for the exact times or '{}_left..{}_right' for the intervals", time, time,
       time, time});
}

bool is_constant(std::string_view text) { return words::parse_number(text) || read_date(text); }

}  // namespace censtau::core
