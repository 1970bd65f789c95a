// The library's answers as records for JSON and CSV, and their warnings on standard error.
#pragma once

#include <censtau/censtau.hpp>

#include "cli/catalogue.hpp"
#include "cli/output/value.hpp"

namespace censtau::cli {

/// `estimator` is the catalogue's row for the estimator that gave the result.
Record to_record(const Result& result, const Entry& estimator);
Record to_record(const Details& details);
List warnings_of(const Frame& frame);

/// Gives one record for each row, with null for NaN.
List to_records(const Frame& frame);

/// Writes a cohort as CSV that the other commands can read.
void write_cohort(const Frame& frame);

void report_warning(const Warning& warning, const std::string& where = {});

/// The detail with this name, or NaN if there is none.
double number_of(const Details& details, const std::string& name);

}  // namespace censtau::cli
