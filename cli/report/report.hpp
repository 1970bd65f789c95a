// Chooses a report's title and figures, and writes it at arguments.report.
#pragma once

#include "cli/input/cohort_file.hpp"
#include "cli/output/blocks.hpp"

namespace censtau::cli {

void write_report(const std::vector<Result>& results, const Blocks& text,
                  const std::vector<Warning>& more_warnings, const CohortFile& file,
                  const Arguments& arguments);
void write_report(const Frame& frame, const Blocks& text, const CohortFile& file,
                  const Arguments& arguments);

}  // namespace censtau::cli
