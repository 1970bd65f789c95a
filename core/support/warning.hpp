// A warning, as it is kept until it reaches a reader.
#pragma once

#include <cstdlib>
#include <string>
#include <string_view>

#include "core/support/phrase.hpp"
#include "core/support/warning_codes.hpp"

namespace censtau::core {

/// A warning's code and severity, from a WarningCode or from a name among kWarningCodes. An unknown
/// name fails to compile, because std::abort cannot be called in a constant expression.
struct KnownCode {
  consteval KnownCode(const char* known) : name(known) {
    for (const WarningCode& code : kWarningCodes) {
      if (std::string_view(code.name) != known) continue;
      severity = code.severity;
      return;
    }
    std::abort();
  }
  constexpr KnownCode(const WarningCode& code) : name(code.name), severity(code.severity) {}

  const char* name;
  Severity severity{};
};

/// A warning reads "finding, so consequence; remedy". The last two may be empty.
struct Warning {
  Warning(KnownCode known, Phrase found, Phrase follows = {}, Phrase to_do = {})
      : code(known.name),
        severity(known.severity),
        finding(std::move(found)),
        consequence(std::move(follows)),
        remedy(std::move(to_do)) {}

  /// Wraps a finished message from outside the library. A code that is not among kWarningCodes gets
  /// the severity of a caution.
  static Warning from_text(const std::string& code, const std::string& message);

  [[nodiscard]] std::string render(const Style& style) const;
  bool operator==(const Warning&) const = default;

  std::string code;
  Severity severity;
  Phrase finding;
  Phrase consequence;
  Phrase remedy;
  /// In a frame of several groups, the one that it is about.
  std::string group;
  /// In a matrix, `pairs` counts the pairs of times that have this code, and `example` names the
  /// one whose figures the warning quotes.
  std::size_t pairs = 0;
  Phrase example;
};

}  // namespace censtau::core
