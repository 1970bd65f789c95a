#pragma once

#include "core/data/row_exclusions.hpp"
#include "core/reading/column.hpp"

namespace censtau::core {

/// Warns if the column's most extreme values look like codes, such as -999 or 9999, and stand apart
/// from the rest. `time` names the time that the column belongs to, and may be empty.
void warn_of_missing_codes(const TableColumn& column, const Selection& rows,
                           const std::string& time, RowExclusions& exclusions);

/// Warns of values whose label, or text, says that there was no answer.
void warn_of_no_answer_labels(const TableColumn& column, const Selection& rows,
                              const std::string& time, RowExclusions& exclusions);

}  // namespace censtau::core
