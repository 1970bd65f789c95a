#include "core/reading/needs.hpp"

#include <fmt/core.h>
#include <censtau/cpp/text.hpp>

#include "core/reading/doubts.hpp"
#include "core/reading/time_spelling.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {

Condition::Condition(std::string_view text, const words::Header& header) {
  // A name may hold the sign too, so the first that ends one of the header's is taken.
  bool known = false;
  for (std::size_t at = 1; !known && (at = text.find('=', at)) != std::string_view::npos; ++at) {
    const bool negated = text[at - 1] == '!';
    const std::string_view name = words::trim(text.substr(0, negated ? at - 1 : at));
    known = !header.find(name).empty();
    if (!known && !column.empty()) continue;
    column = name;
    value = words::trim(text.substr(at + (text.substr(at).starts_with("==") ? 2 : 1)));
    equal = !negated;
  }
  require_argument(!column.empty(),
                   fmt::format("the condition {} is not COLUMN=VALUE", words::quote(text)));
}

std::string likely_id(const words::Header& header) {
  // The likeliest to be unique across a whole study come first.
  constexpr std::array<std::string_view, 16> kNames{
      "usubjid",     "subjectid", "patientid",     "participantid",
      "personid",    "subjid",    "patid",         "ptid",
      "caseid",      "pid",       "subject",       "patient",
      "participant", "person",    "patientnumber", "id"};
  const auto* best = kNames.end();
  std::string found;
  for (const std::string& name : header.names()) {
    std::string loose = words::loose_name(name);
    std::erase(loose, '_');
    if (const auto* own = std::find(kNames.begin(), best, loose); own != best) {
      best = own;
      found = name;
    }
  }
  return found;
}

Frame needed_columns(const words::Header& header, const ReadingSettings& settings) {
  Frame frame;
  frame.column("name");
  frame.column("use");
  const auto need = [&](const std::string& name, const char* use, bool may_be_constant = false) {
    const std::vector<std::size_t> found = header.find(name);
    if (name.empty() || (found.empty() && may_be_constant && is_constant(name))) return;
    frame.add({{"name", found.size() == 1 ? header[found[0]] : name}, {"use", use}});
  };
  for (const std::string& time : settings.times) {
    const std::string text = settings.columns_and_key(time).first;
    for (const TimeSpelling& spelling :
         header.size() == 0 ? spellings_of(text) : std::vector{choose_spelling(text, header)}) {
      const bool coded =
          spelling.form == TimeSpelling::kEvent || spelling.form == TimeSpelling::kFlagged;
      require_argument(!text.empty(), "a time is empty");
      need(spelling.first, "number");
      for (const TimeSpelling::Part& part : spelling.parts)
        need(part.column, coded || &part != spelling.parts.data() ? "code" : "number",
             spelling.form == TimeSpelling::kOtherwise);
      if (const auto doubt = doubt_of_censoring_name(spelling)) frame.warnings.push_back(*doubt);
    }
    if (const auto doubt = describe_ambiguity(text, header)) frame.warnings.push_back(*doubt);
  }
  need(settings.origin, "number", true);
  for (const std::string& condition : settings.where)
    need(Condition(condition, header).column, "label");
  for (const std::string& name : settings.columns) need(name, "label");
  need(settings.key, "label");
  settings.id.empty() ? need(likely_id(header), "id") : need(settings.id, "label");
  return frame;
}

}  // namespace censtau::core
