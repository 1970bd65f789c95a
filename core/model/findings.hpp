#pragma once

#include <algorithm>
#include <limits>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/model/option.hpp"
#include "core/support/warning.hpp"

namespace censtau::core {

/// The warnings and named figures that go with any answer.
struct Findings {
  struct Detail {
    std::string name;
    std::variant<double, std::string> value;
  };

  void warn(KnownCode code, Phrase finding, Phrase consequence = {}, Phrase remedy = {});
  /// Adds the other's warnings, as being about a group if one is named.
  void add_warnings(const Findings& other, const std::string& group = {});
  /// Adds a warning unless it is there already. Counts of a matrix's pairs add up by code.
  void absorb(const Warning& warning);
  /// The warnings' codes, joined by semicolons to make one cell of a frame.
  [[nodiscard]] std::string codes() const;

  void note(std::string name, double number) { details.push_back({std::move(name), number}); }
  void note(std::string name, std::string text) {
    details.push_back({std::move(name), std::move(text)});
  }
  /// Adds a detail, replacing any that has the same name.
  void replace_note(std::string name, std::string text);
  /// These return null, NaN and an empty text if there is no such detail.
  [[nodiscard]] const Detail* detail(std::string_view name) const;
  [[nodiscard]] double number(std::string_view name) const;
  [[nodiscard]] std::string text(std::string_view name) const;
  [[nodiscard]] bool has(std::string_view name) const { return detail(name) != nullptr; }

  std::vector<Warning> warnings;
  std::vector<Detail> details;
  /// The options that would repeat what was chosen from the data.
  Options chosen;
};

}  // namespace censtau::core
