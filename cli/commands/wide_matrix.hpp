// Matrices that are too large to hold as a list of results.
#pragma once

#include "cli/arguments.hpp"

namespace censtau::cli {

/// Warns if the matrix will take long. Then writes it if it is asked for as a square, or is long
/// enough to be written as it is computed, and says whether it did.
bool write_if_wide(const Data& data, const Arguments& arguments);

}  // namespace censtau::cli
