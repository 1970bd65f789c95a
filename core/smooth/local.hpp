#pragma once

#include "core/analysis/frame.hpp"
#include "core/analysis/method.hpp"

namespace censtau::core {

/// Adds the rows of censtau_local for one sample; on a grid if there are no points.
void add_local_measures(Frame& frame, const std::optional<std::string>& group, const Sample& sample,
                        TimePair pair, std::span<const double> at_x, std::span<const double> at_y,
                        const Context& context);

}  // namespace censtau::core
