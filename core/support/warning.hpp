// A warning, as it is kept until it reaches a reader.
#pragma once

#include <cstdlib>
#include <string>
#include <string_view>

#include "core/support/phrase.hpp"
#include "core/support/warning_codes.hpp"

namespace censtau::core {

/// A code, from a name that the compiler finds among kWarningCodes or from a declaration.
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

/// It reads "finding, so consequence; remedy". The last two may be empty.
struct Warning {
  Warning(KnownCode known, Phrase found, Phrase follows = {}, Phrase to_do = {})
      : code(known.name),
        severity(known.severity),
        finding(std::move(found)),
        consequence(std::move(follows)),
        remedy(std::move(to_do)) {}

  /// For a finished message from outside the library, whose code may be the caller's own.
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
  /// In a matrix, how many pairs have this code, and the one whose warning this is.
  std::size_t pairs = 0;
  Phrase example;
};

}  // namespace censtau::core
