// Censored values in one cell, and the words that laboratories and trials use for them.
#pragma once

#include "core/reading/column.hpp"

namespace censtau::core {

struct CensoredValue {
  double left;
  double right;
  std::uint8_t ends = 0;  // A sum of censtau_ends.
};

/// Such as <0.25, ND<0.25, >=12, 12+ or (6,7], with numbers as the column writes them.
std::optional<CensoredValue> censored_value(const TableColumn& column, std::string_view text);

/// Such as ND, BDL or <LOD: below a limit that the cell does not give.
bool says_below_limit(std::string_view text);
/// Such as >ULOQ or AQL.
bool says_above_limit(std::string_view text);
/// The same, or a word such as alive or ongoing.
bool says_beyond(std::string_view text);
/// A remark, such as E for estimated, that leaves the value as it is.
bool says_measured(std::string_view text);

/// Such as "Refused" or "Not asked".
bool says_no_answer(std::string_view text);

/// Fails on a spreadsheet's error. It is for cells where a missing value has a meaning of its own.
void reject_if_error(const TableColumn& column, std::size_t row);

}  // namespace censtau::core
