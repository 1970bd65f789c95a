// Warnings about what was asked for and not used, and about what was left open and chosen.
#pragma once

#include <span>

#include "core/backend/ranges.hpp"
#include "core/data/times.hpp"
#include "core/model/findings.hpp"

namespace censtau::core {

/// `settled` has the method and the kind of standard error resolved.
void warn_of_ignored_options(Findings& findings, const censtau_options& requested,
                             const censtau_options& settled);

/// For a method that was chosen and not named: warns if, but for a few rows, it would have been
/// another, which estimates something else.
void warn_if_few_rows_chose(Findings& findings, const censtau_options& settled,
                            std::span<const Times> times, std::span<const TimePair> pairs);

}  // namespace censtau::core
