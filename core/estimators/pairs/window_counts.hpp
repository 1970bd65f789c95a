// Kendall's tau of exact times within a window:
//   tau = (C - D) / (the number of usable pairs),
// where C and D are counted on the times clamped to the window. A pair is usable unless, in either
// time, both members are below the window or both above it. Ties inside the window are usable and
// score 0. tests/python/test_windows.py checks it against tests/reference/windows.py.
#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

void estimate_window_counts(const Batch& batch, const Context& context);

std::vector<double> replicate_window_counts(const Sample& sample, TimePair pair,
                                            const Replicates& replicates, const Context& context);

}  // namespace censtau::core
