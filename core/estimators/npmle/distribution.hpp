#pragma once

#include "core/model/frame.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// Tabulates the NPMLE of the pair, of one time if x is y, or in the serial design of the first
/// time and the gap.
Frame estimate_distribution(const Sample& sample, TimePair pair, const Context& context);

/// Returns the first time with 0 as the left end of its left-censored values, and warns if there
/// are any.
Times bounded_below(const Sample& sample, const Times& first, Findings& findings);

}  // namespace censtau::core
