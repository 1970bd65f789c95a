// Results and warnings, between the library's form and the one that a caller holds.
#pragma once

#include "core/abi/guard.hpp"
#include "core/model/estimator.hpp"

namespace censtau::core {

/// The caller's structs may be longer than ours, so the first one's size is the array's stride.
const censtau_result& result_at(const censtau_result* results, std::size_t index);

/// Copies only the fields that intervals and comparisons of groups need.
Estimate to_estimate(const censtau_result& result);
/// Copies every field that a reader is shown. Warnings and details are handed back separately.
Estimate to_whole_estimate(const censtau_result& result);

/// The regression whose results have this estimate's method, or else tau.
const Estimator& estimator_of(const Estimate& estimate);

/// Writes out one part of a warning, as censtau_results_warning_part describes.
void hand_out_part(const Warning& warning, std::size_t part, const char** name, double* number,
                   const char** text);
/// Rebuilds a warning from all those parts.
Warning warning_from(std::span<const censtau_setting> parts);

/// The text of a setting, or its one number.
std::variant<double, std::string> value_of(const censtau_setting& setting);

}  // namespace censtau::core
