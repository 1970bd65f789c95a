// What each design demands of a pair of times, whichever method estimates their association.
#pragma once

#include <utility>

#include "core/data/times.hpp"

namespace censtau::core {

/// Fails, naming the rows, where the times contradict the design. For the serial design the second
/// time comes back counted from entry, and no earlier than the first.
std::pair<Times, Times> prepare_pair(const Times& x, const Times& y,
                                     const censtau_options& options);

}  // namespace censtau::core
