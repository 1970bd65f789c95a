#pragma once

#include "core/model/frame.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// The NPMLE of the pair, of one time if x is y, or of the first time and the gap.
Frame estimate_distribution(const Sample& sample, TimePair pair, const Context& context);

/// The first time with 0 as the left end of those that have none, which `findings` is warned of.
Times bounded_below(const Sample& sample, const Times& first, Findings& findings);

}  // namespace censtau::core
