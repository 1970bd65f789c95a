// Conditional tau where each subject has a window: the mean score of the pairs whose times both lie
// in both windows (Martin and Betensky 2005; against a covariate, Efron and Petrosian 1999). Every
// such pair is visited.
#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

inline constexpr Option<bool> kXIsCovariate(
    {.name = "x_is_covariate",
     .group = "Data",
     .help = "With upper alone: x is a covariate, and no end of the window"});

/// `sample` has only x and y, and is in value order.
void estimate_in_windows(Estimate& estimate, const Sample& sample, const Context& context);

/// The estimate alone, with the subjects weighted so.
double tau_in_windows(const Sample& sample, std::span<const double> weights,
                      const Context& context);

}  // namespace censtau::core
