#include "core/reading/patterns.hpp"

#include <fmt/core.h>

#include <set>

#include "core/reading/needs.hpp"
#include "core/reading/time_spelling.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

struct NamedTime {
  std::string name;
  std::string text;
};

std::string with_stars_filled(std::string_view pattern, const std::vector<std::string>& filled) {
  std::string text;
  std::size_t stars = 0;
  for (const char c : pattern) c == '*' ? text += filled[stars++ % filled.size()] : text += c;
  return text;
}

/// The stem of a name such as t_left or t_right that is one end of an interval, or else the name.
std::string without_side(const std::string& name, const words::Header& header) {
  for (const std::string_view side : {"_left", "_right"}) {
    if (!name.ends_with(side)) continue;
    std::string stem = name.substr(0, name.size() - side.size());
    if (header.find(stem).empty() && is_in_header(stem, header)) return stem;
  }
  return name;
}

class Expander {
 public:
  Expander(const words::Header& header, const ReadingSettings& settings) : header_(header) {
    for (const std::string& name : settings.taken) take(name);
    for (const std::string& condition : settings.where) take(Condition(condition, header).column);
    for (const std::string& name :
         {settings.origin, settings.id.empty() ? likely_id(header) : settings.id})
      take(name);
  }

  /// No pattern matches a column that an earlier time has used.
  std::vector<NamedTime> expand(const std::vector<std::string>& written) {
    for (const std::string& text : written) {
      if (is_in_header(text, header_)) take_columns_of(text);
    }
    std::vector<NamedTime> times;
    for (const std::string& text : written) {
      const bool plain = header_.size() == 0 || is_in_header(text, header_);
      if (!plain && text.starts_with('!')) {
        leave_out(times, text.substr(1));
      } else if (!plain && text.find('*') != std::string::npos) {
        add_matches(times, text);
      } else {
        times.push_back({text, text});
      }
    }
    return times;
  }

 private:
  void take(const std::string& name) {
    for (const std::size_t place : header_.find(name)) taken_.insert(header_[place]);
  }

  void take_columns_of(const std::string& time) {
    const TimeSpelling spelling = choose_spelling(time, header_);
    take(spelling.first);
    for (const TimeSpelling::Part& part : spelling.parts) take(part.column);
  }

  static void leave_out(std::vector<NamedTime>& times, const std::string& pattern) {
    const auto matches = [&](const NamedTime& time) {
      return time.name == pattern || words::match_pattern(pattern, time.name);
    };
    const auto matches_loosely = [&](const NamedTime& time) {
      const std::string name = words::loose_name(time.name);
      return name == words::loose_name(pattern) ||
             words::match_pattern(words::loose_name(pattern), name);
    };
    if (std::erase_if(times, matches) == 0 && std::erase_if(times, matches_loosely) == 0)
      throw Failure(CENSTAU_INVALID_DATA, fmt::format("{} leaves out none of the times before it",
                                                      words::quote("!" + pattern)));
  }

  [[nodiscard]] std::vector<NamedTime> matches_of(const std::string& pattern,
                                                  const std::string& first_column,
                                                  bool loosely) const {
    const auto match = [&](const std::string& name) {
      return loosely
                 ? words::match_pattern(words::loose_name(first_column), words::loose_name(name))
                 : words::match_pattern(first_column, name);
    };
    std::vector<NamedTime> matches;
    std::set<std::string> stems;
    for (const std::string& column : header_.names()) {
      if (column.empty() || taken_.contains(column)) continue;
      const std::string name = first_column == pattern ? without_side(column, header_) : column;
      auto filled = match(column);
      if (!filled) filled = match(name);
      if (filled && (name == column || stems.insert(name).second))
        matches.push_back({first_column == pattern ? name : without_side(column, header_),
                           first_column == pattern ? name : with_stars_filled(pattern, *filled)});
    }
    return matches;
  }

  // As with a plain name, case and spacing are ignored only if nothing matches as it is written.
  void add_matches(std::vector<NamedTime>& times, const std::string& pattern) {
    const std::string first_column =
        pattern.substr(0, std::min(pattern.find(".."), pattern.find(':')));
    std::vector<NamedTime> matches = matches_of(pattern, first_column, false);
    if (matches.empty()) matches = matches_of(pattern, first_column, true);
    if (matches.empty())
      throw Failure(CENSTAU_INVALID_DATA,
                    fmt::format("no column that is not otherwise used matches {}",
                                words::quote(first_column)));
    // A pattern may also match a flag's column, which is dropped here. Any other match that lacks
    // its columns is refused later.
    const auto readable = [&](const NamedTime& time) { return is_in_header(time.text, header_); };
    for (const NamedTime& time : matches) {
      if (readable(time)) take_columns_of(time.text);
    }
    std::ranges::copy_if(matches, std::back_inserter(times), [&](const NamedTime& time) {
      return readable(time) || !taken_.contains(time.name);
    });
  }

  const words::Header& header_;
  std::set<std::string> taken_;
};

}  // namespace

Frame expand_patterns(const words::Header& header, const ReadingSettings& settings) {
  // In the long layout a time is a key and not a column, so no pattern is expanded.
  const words::Header none;
  Expander expander(settings.is_long() ? none : header, settings);
  const std::vector<NamedTime> against = expander.expand(settings.against);
  Frame frame;
  frame.column("name");
  frame.column("time");
  for (const std::vector<NamedTime>& times : {expander.expand(settings.times), against}) {
    for (const NamedTime& time : times) frame.add({{"name", time.name}, {"time", time.text}});
  }
  frame.note("against", static_cast<double>(against.size()));
  return frame;
}

}  // namespace censtau::core
