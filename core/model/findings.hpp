#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "core/model/option.hpp"

namespace censtau::core {

/// The warnings and named figures that go with any answer.
struct Findings {
  struct Warning {
    std::string code;
    std::string message;
  };
  struct Detail {
    std::string name;
    std::variant<double, std::string> value;
  };

  void warn(std::string code, std::string message) {
    warnings.push_back({std::move(code), std::move(message)});
  }
  void add_warnings(const Findings& other) {
    warnings.insert(warnings.end(), other.warnings.begin(), other.warnings.end());
  }
  /// The warnings' codes, as one cell of a frame.
  [[nodiscard]] std::string codes() const {
    std::string text;
    for (const Warning& warning : warnings) text += (text.empty() ? "" : ";") + warning.code;
    return text;
  }
  void note(std::string name, double number) { details.push_back({std::move(name), number}); }
  void note(std::string name, std::string text) {
    details.push_back({std::move(name), std::move(text)});
  }
  /// In place of any detail of that name.
  void renote(std::string name, std::string text) {
    std::erase_if(details, [&](const Detail& own) { return own.name == name; });
    note(std::move(name), std::move(text));
  }
  /// Null if there is none of that name.
  [[nodiscard]] const Detail* detail(std::string_view name) const {
    const auto found = std::ranges::find(details, name, &Detail::name);
    return found == details.end() ? nullptr : &*found;
  }

  std::vector<Warning> warnings;
  std::vector<Detail> details;
  /// The options that would repeat what was chosen from the data.
  Options chosen;
};

}  // namespace censtau::core
