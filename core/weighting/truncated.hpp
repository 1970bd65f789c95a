// Tsai's conditional tau between an entry time and a right-censored time, over the pairs that were
// both under observation at the earlier event.
#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

std::string needs_exact_entry(const Times& x, const Times& y);

void estimate_truncated(const Batch& batch, const Context& context);

std::vector<double> replicate_truncated(const Sample& sample, TimePair pair,
                                        const Replicates& replicates, const Context& context);

}  // namespace censtau::core
