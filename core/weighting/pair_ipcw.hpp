// Inverse-probability weights that separate into one factor for each member of a pair, so that
// sweeps give the sums: the parallel and the semi-competing designs.
#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

void estimate_pair_ipcw(const Batch& batch, const Context& context);

std::vector<double> replicate_pair_ipcw(const Sample& sample, TimePair pair,
                                        const Replicates& replicates, const Context& context);

}  // namespace censtau::core
