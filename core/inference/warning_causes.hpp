// Merges the warnings of many results, so that each cause is reported once.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/model/frame.hpp"

namespace censtau::core {

/// The warnings of one result, and which result that is.
struct Warned {
  std::span<const Warning> warnings;
  std::string group{};
  std::string x{};
  std::string y{};  // It is empty if x is a model's term.
};

struct Cause {
  Warning warning;
  /// The results that it touches; empty if that is all of them.
  std::string where;
};

/// Warnings share a cause if they have one code and one template of their consequence or, lacking
/// that, of their finding.
std::vector<Cause> warning_causes(std::span<const Warned> results);

/// Renders the causes as the columns code, message, where and severity.
Frame causes_as_frame(std::span<const Cause> causes, const Style& style);

}  // namespace censtau::core
