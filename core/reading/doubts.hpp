// Signs that a time, though it can be read, is not what the user meant.
#pragma once

#include "core/reading/time_forms.hpp"

namespace censtau::core {

/// Warns if no event value is stated and the event column is named as censoring indicators are.
std::optional<Warning> censoring_name_warning(const TimeSpelling& spelling);

/// Adds the warnings that suit the time's form. `header` names the table's columns, from which a
/// remedy may suggest one.
void warn_of_misread_time(const TimeSource& source, const Ends& ends,
                          const std::vector<std::string>& header, RowExclusions& exclusions);

}  // namespace censtau::core
