// What each design demands of a pair of times, whichever method estimates their association.
#pragma once

#include "core/data/cohort.hpp"
#include "core/model/common_options.hpp"

namespace censtau::core {

inline constexpr Option<bool> kGapGiven(
    {.name = "gap",
     .group = "Data",
     .help = "For the serial design: the second time is already the gap"});
inline constexpr Option<bool> kExchangeable(
    {.name = "exchangeable",
     .group = "Data",
     .help = "The members of a pair have no order, as twins have none"});
inline constexpr Option<double> kEarliest({.name = "earliest",
                                           .group = "Data",
                                           .help = "No left-censored event is before this time",
                                           .placeholder = "T",
                                           .default_value = -kInfinity,
                                           .least = -kInfinity});

/// Returns x as the design reads it. In the illness-death design a death ends progression-free
/// survival, so a censoring at the very time of death becomes an event.
Times first_of_pair(const Times& x, const Times& y, const Options& options);

/// Returns y without the rows that contradict the design, which go into the cohort's exclusions. In
/// the serial design the result counts from entry, and is no earlier than the first time.
Times second_of_pair(Cohort& cohort, const Times& x, const Times& y, const Options& options);

}  // namespace censtau::core
