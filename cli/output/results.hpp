#pragma once

#include <censtau/censtau.hpp>

#include <span>
#include <string>

#include "cli/arguments.hpp"
#include "cli/output/blocks.hpp"
#include "cli/output/value.hpp"

namespace censtau::cli {

Record to_record(const Result& result);
Record to_record(const Details& details);
List to_list(const std::vector<Warning>& warnings);

/// The results of `tau` or `matrix`, ready to paste into a paper.
Blocks association_table(std::span<const Result> results, const Arguments& arguments);

/// Those of `copula`, `trend` and `aft`.
Blocks model_table(std::span<const Result> results, const Arguments& arguments);
Blocks trend_table(std::span<const Result> results, const Arguments& arguments);
Blocks regression_table(std::span<const Result> results, const Arguments& arguments);

/// Parts of them: a line that names the result's group, if any; and each time's shares of
/// censoring.
Blocks group_heading(const Result& result, const Arguments& arguments);
std::string pairs_text(const Result& result);
Blocks censoring_table(std::span<const Result> results);

/// The result whose description holds for them all.
const Result& representative(std::span<const Result> results);

/// Each cell of a matrix says on which side it is extrapolated, and they need not agree.
std::string common_estimand(std::span<const Result> results);
/// How its interval was made.
std::string interval_kind(std::span<const Result> results, const Arguments& arguments);
/// The same, with its level.
std::string interval_method(std::span<const Result> results, const Arguments& arguments);

}  // namespace censtau::cli
