// The topics of 'censtau help'. All but the forms of a time come from the library's declarations.
#include <fmt/format.h>

#include <map>

#include "cli/catalogue.hpp"
#include "cli/help.hpp"
#include "cli/input/text.hpp"

namespace censtau::cli {
namespace {

using Topics = std::map<std::string, std::string, std::less<>>;

struct TimeForm {
  const char* topic;
  const char* spelling;
  const char* meaning;
};

constexpr auto kTimeForms = std::to_array<TimeForm>(
    {{"column", "column",
      "Exact times, or values such as <0.25, <=0.25, >12, 12+, (6,7] and [6,7]."},
     {"interval", "left..right", "Two columns that bracket the event. An empty or NA end is open."},
     {"stem", "stem", "Short for stem_left..stem_right."},
     {"event", "time:event",
      "A time, and a column that is 1 where the event was seen and 0 where it is censored."},
     {"event", "time:event=2",
      "The same, with the value or label that marks an event. For CDISC, write AVAL:CNSR=0."},
     {"below", "value:flag:below",
      "Below the value where the flag is 1, true or <. For another value of the flag, write "
      "value:flag=V:below."},
     {"above", "value:flag:above",
      "The same for above the value. Both can be given, as in flux:lim=-1:below:lim=1:above."},
     {"or-below", "value:or-below=limit",
      "Where the value is empty or ND, below the limit, which is a column or a number."},
     {"or-after", "death:or-after=last_seen",
      "Where the first column is empty, after the second."}});

std::string paragraph(const std::string& words) { return help_entry("", words, 0); }

std::string spaced(const std::string& with_commas) {
  return fmt::format("{}", fmt::join(split(with_commas, ','), ", "));
}

void add_time_forms(Topics& topics) {
  std::string all = "A TIME is one of:\n";
  for (const auto& [topic, spelling, meaning] : kTimeForms) {
    const std::string entry = help_entry(spelling, meaning, 28);
    topics[topic] += entry;
    all += entry;
  }
  all += "\n" + paragraph(
                    "Any of them may hold dates, which --origin turns into times since a date or a "
                    "column of dates.");
  for (const char* topic : {"time", "times", "TIME"}) topics[topic] = all;
}

void add_methods(Topics& topics) {
  constexpr std::size_t kWidth = 18;
  std::string all = "The default is the first method of the design that suits the data.\n";
  std::string design;
  for (const Entry& method : entries_of(methods())) {
    const std::string heading =
        design == method.at("design")
            ? ""
            : fmt::format("--design {}: {}\n", method.at("design"), method.at("design_summary"));
    design = method.at("design");
    const std::string entry = heading + help_entry(method.at("name"), method.at("summary"), kWidth);
    topics[design] += entry;
    all += (heading.empty() ? "" : "\n") + entry;
    std::string& text = topics[method.at("name")];
    text += fmt::format("{}--design {} --method {}\n", text.empty() ? "" : "\n", design,
                        method.at("name"));
    for (const auto& [label, words] : {std::pair("It is", method.at("summary")),
                                       {"It estimates", method.at("estimand")},
                                       {"--se", spaced(method.at("errors"))},
                                       {"Its options", spaced(method.at("options"))},
                                       {"Source", method.at("source")}}) {
      if (!words.empty()) text += help_entry(label, words, kWidth);
    }
  }
  for (const char* topic : {"method", "methods", "design", "designs"}) topics[topic] = all;
}

void add_warning_codes(Topics& topics) {
  std::string all;
  for (const Entry& code : entries_of(warning_codes())) {
    const std::string& severity = code.at("severity");
    topics[code.at("code")] +=
        fmt::format("The warning {}, of severity '{}':\n", code.at("code"), severity) +
        paragraph(code.at("meaning"));
    all += help_entry(code.at("code"), code.at("meaning"), 34);
  }
  topics["warnings"] = all;
}

/// A field that several estimators have in one meaning is described once.
void add_fields(Topics& topics) {
  std::map<std::pair<std::string, std::string>, std::vector<std::string>> owners;
  for (const Entry& estimator : entries_of(estimators())) {
    for (const Entry& field : entries_of(fields(estimator.at("name"))))
      owners[{field.at("name"), field.at("meaning")}].push_back(estimator.at("name"));
  }
  const Topics others = topics;
  for (const auto& [field, names] : owners) {
    if (!others.contains(field.first))
      topics[field.first] += paragraph(fmt::format("{}, in the answer of {}: {}.", field.first,
                                                   fmt::join(names, ", "), field.second));
  }
}

/// An option is described by the commands that take it, unless its name is another topic's.
void add_options(Topics& topics) {
  std::map<std::pair<std::string, std::string>, std::vector<std::string>> owners;
  for (const Entry& estimator : entries_of(estimators())) {
    for (const Entry& parameter : entries_of(parameters(estimator.at("name")))) {
      std::string flag = parameter.at("name");
      std::ranges::replace(flag, '_', '-');
      owners[{flag, parameter.at("help")}].push_back(estimator.at("name"));
    }
  }
  const Topics others = topics;
  for (const auto& [option, names] : owners) {
    if (!others.contains(option.first))
      topics[option.first] += paragraph(
          fmt::format("--{}, of {}: {}.", option.first, fmt::join(names, ", "), option.second));
  }
}

}  // namespace

std::string topic_help(std::string_view topic, std::vector<std::string>& known) {
  Topics topics;
  for (const auto add : {add_time_forms, add_methods, add_warning_codes, add_options, add_fields})
    add(topics);
  if (const auto found = topics.find(topic); found != topics.end()) return found->second;
  for (const auto& [name, unused] : topics) known.push_back(name);
  return {};
}

}  // namespace censtau::cli
