// The partial tau of x and y given z (Akritas and Siebert 1996):
//
//   (tau_xy - tau_xz tau_yz) / sqrt((1 - tau_xz^2) (1 - tau_yz^2)).
//
// Each tau is Oakes's (C - D) / N, or tau-b with the method 'kendall'. The standard error is the
// jackknife of the whole expression. There is no p-value, since partial tau need not be 0 when x
// and y are independent given z. tests/python/test_strata.py checks it against `partial_tau` in
// tests/reference/pairwise.py.
#pragma once

#include "core/model/estimator.hpp"

namespace censtau::core {

/// Returns each group's estimate. The cohort's three times are x, y and z.
std::vector<Estimate> analyse_partial(const Cohort& input, const Options& requested,
                                      const censtau_execution& execution);

}  // namespace censtau::core
