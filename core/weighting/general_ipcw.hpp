// Inverse-probability weights that need only that the two censoring times be jointly independent of
// the events. A pair with smaller times m1 and m2 is seen with chance G(m1-, m2-)^2, where G is
// Dabrowska's (1988) estimate of the censoring times' joint survival function.
#pragma once

#include <array>

#include "core/weighting/weighted_estimator.hpp"

namespace censtau::core {

/// On rows of follow-up ranks. `turned` says which times were left-censored, and are reflected.
std::unique_ptr<WeightedEstimator> make_general_ipcw(Rows rows, std::array<bool, 2> turned);

}  // namespace censtau::core
