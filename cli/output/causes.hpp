// The warnings of many results, on standard error.
#pragma once

#include <censtau/censtau.hpp>

namespace censtau::cli {

void report_warnings(const std::vector<Result>& results);

}  // namespace censtau::cli
