// Signs that a time, though it can be read, is not what the user meant.
#pragma once

#include "core/reading/time_forms.hpp"

namespace censtau::core {

/// Empty unless the event column has one of the names that censoring indicators mostly have.
std::optional<Warning> doubt_of_censoring_name(const TimeSpelling& spelling);

/// `header` names the table's other columns, which a remedy may need.
void doubt_time(const TimeSource& source, const Ends& ends, const std::vector<std::string>& header,
                RowExclusions& exclusions);

}  // namespace censtau::core
