// The cross ratio (Clayton 1978; Oakes 1989) of the smooth fit. With S the joint survival function,
// and subscripts for its partial derivatives,
//   theta(x, y) = S Sxy / (Sx Sy),   local tau = (theta - 1) / (theta + 1).
// The first is equation 6 of Bogaerts and Lesaffre (2008). Increasing maps of the times leave it
// unchanged (equation 7), so it is computed on the scores. Intervals are pointwise, by the delta
// method on log(theta). tests/cli/test_simulation.py checks it on Clayton's copula.
#pragma once

#include "core/model/frame.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

inline constexpr std::size_t kLocalGridSide = 21;

/// Adds the rows of censtau_local for one sample, at the given points or else on a grid. `findings`
/// describes the sample, and its warnings and details go to the frame with those of the fit.
void add_local_measures(Frame& frame, Estimate& findings, const Sample& sample, TimePair pair,
                        std::span<const double> at_x, std::span<const double> at_y,
                        const Context& context);

}  // namespace censtau::core
