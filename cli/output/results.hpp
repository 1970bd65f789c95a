#pragma once

#include <censtau/censtau.hpp>

#include <span>
#include <string>

#include "cli/arguments.hpp"
#include "cli/output/value.hpp"

namespace censtau::cli {

Record to_record(const Result& result);
Record to_record(const Details& details);
List to_list(const std::vector<Warning>& warnings);

/// The results of `tau` or `matrix`, ready to paste into a paper.
std::string association_table(std::span<const Result> results, const Arguments& arguments);

/// Those of `copula`, `trend` and `aft`.
std::string model_table(std::span<const Result> results, const Arguments& arguments);
std::string trend_table(std::span<const Result> results, const Arguments& arguments);
std::string regression_table(std::span<const Result> results, const Arguments& arguments);

/// Parts of them: a line that names the result's group, if any; and each time's shares of
/// censoring.
std::string group_heading(const Result& result, const Arguments& arguments);
std::string pairs_text(const Result& result);
std::string censoring_table(std::span<const Result> results);

/// The result whose description holds for them all.
const Result& representative(std::span<const Result> results);
/// How its interval was made.
std::string interval_method(std::span<const Result> results, const Arguments& arguments);

/// Each distinct warning, and where it applies; that is empty if it applies everywhere.
std::vector<std::pair<Warning, std::string>> group_warnings(std::span<const Result> results);

/// Writes the warnings to standard error; one that many results share, once.
void report_warnings(std::span<const Result> results);

}  // namespace censtau::cli
