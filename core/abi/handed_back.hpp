// Results and warnings, between the library's form and the one that a caller holds.
#pragma once

#include "core/abi/guard.hpp"
#include "core/model/estimator.hpp"

namespace censtau::core {

/// The caller's structs may be longer than ours, so the first one's size is the array's stride.
const censtau_result& result_at(const censtau_result* results, std::size_t index);

/// What intervals and comparisons need of a result.
Estimate to_estimate(const censtau_result& result);
/// That, and all else that a reader is shown but its warnings and details.
Estimate to_whole_estimate(const censtau_result& result);

/// The estimator whose results have this method.
const Estimator& estimator_of(const Estimate& estimate);

/// These are the two directions of censtau_results_warning_part.
void hand_out_part(const Warning& warning, std::size_t part, const char** name, double* number,
                   const char** text);
Warning warning_from(std::span<const censtau_setting> parts);

/// The text of a setting, or its one number.
std::variant<double, std::string> value_of(const censtau_setting& setting);

}  // namespace censtau::core
