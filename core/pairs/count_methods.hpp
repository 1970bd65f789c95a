// The estimators that are ratios of pair counts: kendall, oakes, conditional and midpoint.
#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

std::string needs_exact_times(const Times& x, const Times& y);

void estimate_by_counts(const Batch& batch, const Context& context);

std::vector<double> replicate_by_counts(const Sample& sample, TimePair pair,
                                        const Replicates& replicates, const Context& context);

}  // namespace censtau::core
