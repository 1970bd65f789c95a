// Censored values in one cell, and the words that laboratories and trials use for them.
#pragma once

#include "core/reading/column.hpp"

namespace censtau::core {

struct CensoredValue {
  double left;
  double right;
  std::uint8_t ends = 0;  // A sum of censtau_ends.
};

/// Reads a value such as <0.25, ND<0.25, >=12, 12+ or (6,7], with numbers as the column writes
/// them.
std::optional<CensoredValue> censored_value(const TableColumn& column, std::string_view text);

/// Whether the text, such as ND, BDL or <LOD, means below a limit that it does not give.
bool says_below_limit(std::string_view text);
/// Whether the text, such as >ULOQ or AQL, means above a limit that it does not give.
bool says_above_limit(std::string_view text);
/// Whether the text means above a limit, or right-censored as alive or ongoing does.
bool says_beyond(std::string_view text);
/// Whether the text is a remark, such as E for estimated, that leaves the value exact.
bool says_measured(std::string_view text);

/// Whether the text is a non-response, such as "Refused" or "Not asked".
bool says_no_answer(std::string_view text);

/// Fails on a spreadsheet's error. It is for cells where a missing value has a meaning of its own.
void reject_if_error(const TableColumn& column, std::size_t row);

}  // namespace censtau::core
