// The paragraph of methods for a paper.
#pragma once

#include <censtau/censtau.hpp>
#include <span>

#include "cli/arguments.hpp"

namespace censtau::cli {

struct Methods {
  std::string text;
  /// The text cites them by number.
  std::vector<std::string_view> references;
};

Methods methods_of(std::span<const Result> results, const Arguments& arguments);
Methods methods_of(const Frame& frame, const Arguments& arguments);

}  // namespace censtau::cli
