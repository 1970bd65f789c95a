#pragma once

#include <censtau/censtau.hpp>

#include "cli/arguments.hpp"
#include "cli/output/blocks.hpp"
#include "cli/output/value.hpp"

namespace censtau::cli {

/// A record a row, with null for NaN.
List to_records(const Frame& frame);

/// The named columns that the frame has, or all of them, with this many significant digits.
Blocks frame_table(const Frame& frame, const std::vector<std::string>& names = {}, int digits = 4);

/// Writes the frame in the format asked for, with `table` as the text for people, and its warnings
/// to standard error.
void write_frame(const Frame& frame, const Arguments& arguments, const std::string& table);

/// That text, by the estimator's kind.
Blocks frame_text(const Frame& frame, const Arguments& arguments);

/// As CSV that the other commands read.
void write_cohort(const Frame& frame);

void report_warnings(const Frame& frame);

/// NaN if there is no such number.
double number_of(const Details& details, const std::string& name);

}  // namespace censtau::cli
