// For people, a time is called by its first column: 'months', not 'months:relapsed'. JSON and CSV
// keep it as it was written.
#pragma once

#include <censtau/cpp/text.hpp>
#include <map>
#include <string>

#include "core/data/cohort.hpp"

namespace censtau::core {

/// Maps each time to its short name, leaving out those whose short name another time shares.
std::map<std::string, std::string> short_names(const Cohort& cohort, const words::Header& header);

}  // namespace censtau::core
