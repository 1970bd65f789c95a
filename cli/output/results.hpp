// The library's answers as records for JSON and CSV, and their warnings on standard error.
#pragma once

#include <censtau/censtau.hpp>

#include "cli/catalogue.hpp"
#include "cli/output/value.hpp"

namespace censtau::cli {

/// `estimator` is the row of the catalogue that gave it.
Record to_record(const Result& result, const Entry& estimator);
Record to_record(const Details& details);
List warnings_of(const Frame& frame);

/// A record a row, with null for NaN.
List to_records(const Frame& frame);

/// As CSV that the other commands read.
void write_cohort(const Frame& frame);

void report_warning(const Warning& warning, const std::string& where = {});

/// NaN if there is no such number.
double number_of(const Details& details, const std::string& name);

}  // namespace censtau::cli
