// Scores of a time that is seen at visits, under the pooled NPMLE F. Subject i's k-th score is the
// mean of the Legendre polynomial P_k(2 F(T) - 1) over its interval. The first is Wilcoxon's,
// F(left) + F(right) - 1. Each has a mean of 0 whatever the subject's visits, which Gehan's has
// not.
#pragma once

#include <vector>

#include "core/data/sample.hpp"
#include "core/model/method.hpp"
#include "core/regression/design.hpp"

namespace censtau::core {

/// Returns the first few scores of the sample's first time, each with an entry for every subject.
std::vector<Vector> interval_scores(const Sample& sample, const Context& context);

/// The efficient score statistic for the design's covariates, or NaN. The scores of all orders are
/// also those of the pooled distribution, so regressing on them takes out what estimating it
/// explains, which is much where visits differ.
double efficient_statistic(const Design& design, std::span<const Vector> scores);

}  // namespace censtau::core
