#pragma once

#include <span>

#include "cli/arguments.hpp"
#include "cli/output/value.hpp"

namespace censtau::cli {

/// Writes a matrix of the input's times as CSV. Each line starts with the labels and its time.
void write_square(std::span<const double> values, const Record& labels, bool with_header,
                  const InputArguments& input);

}  // namespace censtau::cli
