// What each design demands of a pair of times, whichever method estimates their association.
#pragma once

#include <utility>

#include "core/data/times.hpp"
#include "core/model/common_options.hpp"

namespace censtau::core {

inline constexpr Option<bool> kGapGiven(
    {.name = "gap",
     .group = "Data",
     .help = "For the serial design: the second time is already the gap"});
inline constexpr Option<double> kEarliest({.name = "earliest",
                                           .group = "Data",
                                           .help = "No left-censored event is before this time",
                                           .placeholder = "T",
                                           .fallback = -kInfinity,
                                           .least = -kInfinity});

/// Fails, naming the rows, where the times contradict the design. For the serial design the second
/// time comes back counted from entry, and no earlier than the first.
std::pair<Times, Times> prepare_pair(const Times& x, const Times& y, const Options& options);

}  // namespace censtau::core
