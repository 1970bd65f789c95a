#pragma once

#include <censtau/censtau.hpp>

#include <span>
#include <string>

#include "cli/arguments.hpp"
#include "cli/output/value.hpp"

namespace censtau::cli {

Record to_record(const Result& result);
List to_list(const std::vector<Warning>& warnings);

/// The results of `tau` or `matrix`, ready to paste into a paper.
std::string association_table(std::span<const Result> results, const Arguments& arguments);

/// Writes the warnings to standard error; one that many results share, once.
void report_warnings(std::span<const Result> results);

}  // namespace censtau::cli
