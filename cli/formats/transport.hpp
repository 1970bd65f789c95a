// A SAS transport file is a run of 80-byte records, and may hold several data sets (SAS's technical
// paper TS-140). ReadStat reads on past the end of the first, and does not see a file cut short.
#pragma once

#include "cli/formats/formats.hpp"

namespace censtau::cli {

struct TransportMember {
  std::string description;
  /// A transport file of this data set alone.
  std::string bytes;
};

/// Extracts the data set `wanted`, which is a name, a number from 1, or empty for the first.
/// Returns nothing if the file has only one data set. Fails if the file is cut short.
std::optional<TransportMember> choose_member(const Located& file, const std::string& wanted);

}  // namespace censtau::cli
