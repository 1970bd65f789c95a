// Spearman's (1904) rho of exact times, the correlation of their mid-ranks:
//   rho = sum(w u v) / sqrt(sum(w u^2) sum(w v^2)),   u[i] = sum over j of w[j] sign(x[i] - x[j]),
// where w are the weights, u is twice the centred mid-rank of x, and v that of y. Within a window,
// all times below it share the lowest rank, and all at or beyond its upper end the highest.
// tests/python/test_windows.py compares it with SciPy's.
#pragma once

#include "core/estimators/pairs/count_methods.hpp"

namespace censtau::core {

void estimate_spearman(const Batch& batch, const Context& context);

std::vector<double> replicate_spearman(const Sample& sample, TimePair pair,
                                       const Replicates& replicates, const Context& context);

inline constexpr Method kSpearman{
    .design = CENSTAU_DESIGN_PARALLEL,
    .id = CENSTAU_METHOD_SPEARMAN,
    .name = "spearman",
    .summary = "rho with mid-ranks, for exact times",
    .source = "Spearman (1904)",
    .means = {"as the correlation of the mid-ranks []", {works::kSpearman}},
    .rho_estimand = "Spearman's rho",
    .default_se = CENSTAU_SE_JACKKNIFE,
    .why_refused = needs_exact_times,
    .estimate = estimate_spearman,
    .replicate = replicate_spearman,
    .takes_window = true,
    .takes_counts = true};

}  // namespace censtau::core
