// The sums of window_pairs.hpp without visiting the pairs, for an exact y, or a right-censored one
// whose windows have no upper end.
//
// A pair that is ordered in y, with i the earlier, fails to be comparable in two ways:
//   late entry   y_i < lower_j, which is that [lower_i, y_i] is before [lower_j, y_j];
//   early end    upper_i < y_j, which is that [y_i, upper_i] is before [y_j, upper_j].
// Either implies y_i < y_j, and each is the order of an interval. So a sum over the comparable
// pairs is that over the ordered ones, less those with a late entry, less those with an early end,
// plus those with both. The first three are ordinary O(n log n) counts of concordance. So is the
// fourth against an end of the window, with which all of its pairs are concordant.
//
// Against a covariate the fourth depends on three unrelated orders, and so takes O(n log^2 n)
// (three_orders.hpp).
#pragma once

#include "core/estimators/truncation/window_sums.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// Each subject's sums. With `estimate_only`, only the weight and the first score are set.
std::vector<WindowSums> sweep_windows(const Windows& windows, std::span<const double> weights,
                                      bool estimate_only, const Context& context);

}  // namespace censtau::core
