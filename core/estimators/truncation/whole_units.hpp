// Delayed entry that is recorded in whole units, such as completed years of age. A subject is at
// risk for only part of the unit in which it enters, so taking that unit as whole makes late entry
// look protective. As in a life table, a subject is therefore at risk from the unit after its
// entry, and about half of those who are censored in a unit are at risk in it.
// tests/cli/test_levels.py checks it against a life table.
#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

/// The entry and a right-censored exit as that rule sees them, in value order. It returns nothing
/// if the rule does not apply, or so few events share their value with an entry that it would
/// change little.
std::optional<Sample> in_whole_units(const Sample& sample, TimePair pair);

/// Says that a finished estimate is from such times, and warns if the rounding alone could explain
/// it.
void note_whole_units(Estimate& estimate, const Sample& sample, TimePair pair);

}  // namespace censtau::core
