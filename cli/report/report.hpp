// One self-contained HTML page, at arguments.report.
#pragma once

#include "cli/input/cohort_file.hpp"

namespace censtau::cli {

/// `table` is the text for people.
void write_report(const std::vector<Result>& results, const std::string& table,
                  const std::vector<Warning>& more_warnings, const CohortFile& file,
                  const Arguments& arguments);

void write_model_report(const std::vector<Result>& results, const std::string& table,
                        const std::vector<Warning>& more_warnings, const CohortFile& file,
                        const Arguments& arguments);

void write_trend_report(const std::vector<Result>& results, const std::string& table,
                        const std::vector<Warning>& more_warnings, const CohortFile& file,
                        const Arguments& arguments);

void write_path_report(const Frame& path, const std::string& table, const Arguments& arguments);

void write_local_report(const Frame& points, const std::string& table, const CohortFile& file,
                        const Arguments& arguments);

/// For tau against its window, and for joint survival.
void write_curve_report(const Frame& frame, const std::string& table, const Arguments& arguments);

}  // namespace censtau::cli
