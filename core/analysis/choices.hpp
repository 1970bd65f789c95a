// Choosing a method, and warning of what was asked for and not used, or left open and chosen.
#pragma once

#include <span>

#include "core/backend/ranges.hpp"
#include "core/data/times.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// The method wanted, or the design's first that takes every pair. Fails, saying why, if there is
/// none.
const Method& choose_method(std::int32_t wanted, const Options& options,
                            std::span<const Times> times, std::span<const TimePair> pairs,
                            bool stratified = false);

void warn_of_ignored_options(Findings& findings, const Options& requested, const Method& method,
                             censtau_se se);

/// For a method that was chosen and not named: warns if, but for a few rows, it would have been
/// another, which estimates something else.
void warn_if_few_rows_chose(Findings& findings, const Method& method, const Cohort& cohort,
                            std::span<const TimePair> pairs);

}  // namespace censtau::core
