// Akritas and Siebert's (1996) partial tau of x and y given z:
//   (txy - txz tyz) / sqrt((1 - txz^2) (1 - tyz^2)), with the jackknife of that whole expression.
#pragma once

#include "core/model/estimator.hpp"

namespace censtau::core {

/// For each group, of the cohort's three times.
std::vector<Estimate> analyse_partial(const Cohort& given, const Options& requested,
                                      const censtau_execution& execution);

}  // namespace censtau::core
