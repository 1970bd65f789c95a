// The cross ratio (Clayton 1978; Oakes 1989) of the smooth fit, with S its joint survival function:
//   theta(x, y) = S Sxy / (Sx Sy),   local tau = (theta - 1) / (theta + 1).
#pragma once

#include "core/model/frame.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

inline constexpr std::size_t kLocalGridSide = 21;

/// Adds the rows of censtau_local for one sample; on a grid if there are no points. `findings`
/// describes the sample, and its warnings and details go to the frame with the fit's own.
void add_local_measures(Frame& frame, Estimate& findings, const Sample& sample, TimePair pair,
                        std::span<const double> at_x, std::span<const double> at_y,
                        const Context& context);

}  // namespace censtau::core
