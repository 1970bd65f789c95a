#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "cli/input/text.hpp"
#include "cli/output/streams.hpp"
#include "cli/output/value.hpp"

namespace censtau::cli {
namespace {

std::string text_field(const std::string& raw) {
  std::string text = printable(raw, true);
  // A spreadsheet would run such text as a formula.
  const std::string_view bare = trim(text);
  if (!bare.empty() && std::string_view("=+-@").find(bare[0]) != std::string_view::npos &&
      !parse_number(bare)) {
    text.insert(0, "'");
  }
  if (text.find_first_of(",;\"\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

struct Field {
  std::string operator()(std::monostate /*null*/) const { return {}; }
  std::string operator()(const std::string& text) const { return text_field(text); }
  std::string operator()(const Record& record) const {
    return std::visit(*this, record.front().second.held);
  }
  std::string operator()(const List& list) const {
    std::string joined;
    for (const Value& item : list)
      joined += (joined.empty() ? "" : ";") + std::visit(*this, item.held);
    return joined;
  }
  template <class Plain>
  std::string operator()(Plain plain) const {
    return fmt::format("{}", plain);
  }
};

using Line = std::map<std::string, std::string>;

void flatten(const Record& record, const std::string& prefix, Line& line,
             std::vector<std::string>& names) {
  for (const auto& [key, value] : record) {
    const std::string name = prefix + key;
    if (const auto* inner = std::get_if<Record>(&value.held)) {
      flatten(*inner, name + "_", line, names);
      continue;
    }
    if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
    line[name] = std::visit(Field(), value.held);
  }
}

}  // namespace

std::string to_csv(const List& records) {
  std::vector<std::string> names;
  std::vector<Line> lines(records.size() + 1);
  for (std::size_t r = 0; r < records.size(); ++r) {
    flatten(std::get<Record>(records[r].held), "", lines[r + 1], names);
  }
  for (const std::string& name : names) lines[0][name] = text_field(name);
  std::string text;
  for (Line& line : lines) {
    for (const std::string& name : names)
      text += line[name] + (&name == &names.back() ? '\n' : ',');
  }
  return text;
}

}  // namespace censtau::cli
