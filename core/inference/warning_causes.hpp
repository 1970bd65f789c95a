// The warnings of many results, with each cause said once.
#pragma once

#include <span>

#include "core/model/frame.hpp"

namespace censtau::core {

struct Warned {
  std::string group;
  std::string x;
  std::string y;  // Empty if x is a model's term.
  /// Codes and messages.
  std::vector<std::pair<std::string, std::string>> warnings;
};

Frame warning_causes(std::span<const Warned> results);

}  // namespace censtau::core
