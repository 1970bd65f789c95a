// Conditional tau where each subject is sampled only if its time y lies in its window [lower,
// upper]:
//   tau = E[sign((xi - xj) (yi - yj)) | yi and yj both lie in both windows],
// where x is the lower end (Martin and Betensky 2005) or a covariate (Efron and Petrosian 1999).
// The estimate is the mean score of those comparable pairs. For an exact or right-censored y they
// are counted by sweeps (window_sweeps.hpp).
//
// We add a small-sample variance for the test of both ends, and interval-censored y, for which a
// pair counts by its chance of being comparable. Those pairs are visited, in O(n^2): the chance is
// a difference of two times over an interval's width, and running sums of the times would lose it
// to rounding where an interval is narrow. The plain references are both_in_both_windows and
// both_ends_statistic in tests/reference/pairwise.py.
#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

inline constexpr Option<bool> kXIsCovariate(
    {.name = "x_is_covariate",
     .group = "Data",
     .help = "With upper alone: x is a covariate, and no end of the window"});

/// `sample` has only x and y, and is in value order.
void estimate_in_windows(Estimate& estimate, const Sample& sample, const Context& context);

/// The estimate alone, under these weights for the subjects.
double tau_in_windows(const Sample& sample, std::span<const double> weights,
                      const Context& context);

}  // namespace censtau::core
