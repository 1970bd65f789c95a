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
/// Such as >ULOQ, alive or ongoing.
bool says_beyond(std::string_view text);
/// A remark, such as E for estimated, that leaves the value as it is.
bool says_measured(std::string_view text);

}  // namespace censtau::core
