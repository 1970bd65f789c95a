#pragma once

#include <censtau/censtau.hpp>
#include <span>

#include "cli/arguments.hpp"

namespace censtau::cli {

/// The few sentences that a report opens with.
std::vector<std::string> answer_of(std::span<const Result> results, const Arguments& arguments);
std::vector<std::string> answer_of(const Frame& frame, const Arguments& arguments);

}  // namespace censtau::cli
