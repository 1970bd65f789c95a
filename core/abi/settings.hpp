// From a call's settings to its options and its data.
#pragma once

#include <optional>

#include "core/abi/guard.hpp"
#include "core/model/estimator.hpp"

namespace censtau::core {

/// Reads the settings as the estimator's options, passing over those that choose times.
Options read_settings(const Estimator& estimator, std::span<const censtau_setting> settings);

/// Returns the cohort with just the times that the settings name, or nothing if they name none.
std::optional<Cohort> with_named_times(const Estimator& estimator, const Cohort& cohort,
                                       std::span<const censtau_setting> settings);

/// Fails unless the cohort has what the estimator needs, and nothing that it would ignore.
void check_inputs(const Estimator& estimator, const Cohort& cohort);

/// Returns `execution` with any backend, instruction set, device or thread count that the options
/// set.
censtau_execution overridden(censtau_execution execution, const Options& options);

}  // namespace censtau::core
