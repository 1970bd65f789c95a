#include <censtau/censtau.h>

#include <nlohmann/json.hpp>

#include "cli/output/value.hpp"

namespace censtau::cli {
namespace {

using Json = nlohmann::ordered_json;

struct Convert {
  Json operator()(std::monostate /*null*/) const { return nullptr; }
  Json operator()(const List& list) const {
    Json array = Json::array();
    for (const Value& item : list) array.push_back(std::visit(*this, item.held));
    return array;
  }
  Json operator()(const Record& record) const {
    Json object = Json::object();
    for (const auto& [name, value] : record) object[name] = std::visit(*this, value.held);
    return object;
  }
  template <class Plain>
  Json operator()(const Plain& plain) const {
    return plain;
  }
};

}  // namespace

std::string to_json(const Record& fields) {
  Json document{{"schema", 1}, {"version", censtau_version()}};
  document.update(Convert()(fields));
  return document.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string JsonStream::more(const Record& fields, const std::string& list, const List& records) {
  std::string text;
  if (!begun_) {
    text = to_json(fields);
    text.replace(text.rfind("\n}"), std::string::npos, ",\n  \"" + list + "\": [");
  }
  for (const Value& record : records) {
    text += std::exchange(begun_, true) ? ",\n    " : "\n    ";
    text += std::visit(Convert(), record.held).dump(-1, ' ', false, Json::error_handler_t::replace);
  }
  return text;
}

}  // namespace censtau::cli
