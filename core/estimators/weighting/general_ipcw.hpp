// Inverse-probability weights that need only that the two censoring times be jointly independent of
// the events. A pair with smaller times m1 and m2 is seen with chance G(m1-, m2-)^2, where G is
// Dabrowska's (1988) estimate of the censoring times' joint survival function.
#pragma once

#include "core/estimators/weighting/weighted_estimator.hpp"

namespace censtau::core {

/// Nothing may be below the window.
std::unique_ptr<WeightedEstimator> make_general_ipcw(Rows rows, const FollowedPair& pair);

}  // namespace censtau::core
