// Kendall's tau by the inverse-probability weights of pair_ipcw.hpp, assuming only that the two
// censoring times are jointly independent of the events:
//   tau = sum(s / p) / sum(1 / p),   p = G(m1-, m2-)^2,
// where m1 and m2 are the pair's smaller times, and G is Dabrowska's (1988) estimate of the
// censoring times' joint survival function. Unlike in that estimate, neighbouring event times share
// a bin once there are many (see SurfaceAxis). core/shared/surface.hpp computes the sums, and
// `ipcw_general` in tests/reference/weighted.cpp is the plain version.
#pragma once

#include "core/estimators/weighting/weighted_estimator.hpp"

namespace censtau::core {

/// No subject may be below the window.
std::unique_ptr<WeightedEstimator> make_general_ipcw(Rows rows, const RightCensoredPair& pair);

}  // namespace censtau::core
