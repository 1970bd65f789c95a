#pragma once

#include "core/data/row_exclusions.hpp"
#include "core/reading/column.hpp"

namespace censtau::core {

/// Warns if the column's most extreme values are such as -999 or 9999, and stand apart from the
/// rest. `time` is the one that it is a column of, if any.
void doubt_codes(const TableColumn& column, const Selection& rows, const std::string& time,
                 RowExclusions& exclusions);

/// Warns of values whose label, or text, says that there was no answer.
void doubt_labels(const TableColumn& column, const Selection& rows, const std::string& time,
                  RowExclusions& exclusions);

}  // namespace censtau::core
