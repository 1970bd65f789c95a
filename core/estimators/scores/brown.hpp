// The coefficient of Brown, Hollander and Korwar (1974). In each time a pair scores P(i after j) -
// P(i before j), given what was seen of both and that time's marginal NPMLE. With a and b those
// scores in the two times, the estimate is
//   sum(a b) / sqrt(sum(a^2) sum(b^2)).
// It is tau-b for exact times, but under censoring does not estimate Kendall's tau. The jackknife
// holds the margins fixed, and the bootstrap refits them. `expected_orders` in
// tests/reference/windows.py is the plain version of the scores.
#pragma once

#include "core/model/method.hpp"

namespace censtau::core {

void estimate_brown(const Batch& batch, const Context& context);

std::vector<double> replicate_brown(const Sample& sample, TimePair pair,
                                    const Replicates& replicates, const Context& context);

inline constexpr Method kBrown{
    .design = CENSTAU_DESIGN_PARALLEL,
    .id = CENSTAU_METHOD_BROWN,
    .name = "brown",
    .summary = "pairs scored by each margin's NPMLE: under censoring not tau",
    .source = "Brown, Hollander and Korwar (1974)",
    .means =
        {"from each pair's chances of being in either order under the marginal survival curves []",
         {works::kBrown}},
    .estimand = "the correlation of pairs' expected orders in the two times",
    .default_se = CENSTAU_SE_JACKKNIFE,
    .default_replicates = 200,
    .estimate = estimate_brown,
    .replicate = replicate_brown,
    .uses_backend = false};

}  // namespace censtau::core
