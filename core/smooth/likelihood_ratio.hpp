// The test of independence for any censoring: the likelihood ratio between log weights that are a
// sum of a function of each time, and the same plus a multiple of their product, as in a Gaussian
// copula. It has one degree of freedom, and does not ask how well tau itself is determined. Unlike
// a count of pairs, it keeps its level when both times are seen at the same few visits.
#pragma once

#include "core/data/rows.hpp"
#include "core/smooth/search.hpp"

namespace censtau::core {

/// The root of the deviance, over that of the design effect if `sandwich`. NaN if the fit under
/// independence fails. `normal_margins` says that the scales were fitted to make them so; otherwise
/// the margins bend as AIC has chosen.
double independence_statistic(const SmoothFit& fit, const Likelihood& likelihood, const Rows& rows,
                              bool sandwich, bool normal_margins);

}  // namespace censtau::core
