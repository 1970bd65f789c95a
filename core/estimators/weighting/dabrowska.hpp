// Kendall's tau and Spearman's rho of Dabrowska's (1988) estimate of the joint survival function,
//   S(x, y) = KMx(x) KMy(y) product over s <= x, t <= y of R (R - a - b + c) / ((R - a)(R - b)),
// where R subjects are at risk at the event times s and t: a with their x at s, b with their y at
// t, and c with both. Tau is Wang and Wells's (2000). The restricted and highest-rank rho are those
// of Eden, Li and Shepherd (2022) and their R package survSpearman.
//
// Negative masses are kept. Unlike in Dabrowska's estimate, neighbouring event times share a bin
// once there are more than most_surface_bins(). core/shared/event_surface.hpp computes the sums,
// and `surface`, `surface_tau` and `surface_rho` in tests/reference/windows.py are the plain
// versions.
#pragma once

#include "core/estimators/weighting/weighted_estimator.hpp"

namespace censtau::core {

/// The most bins on an axis: enough to leave small cohorts exact, and few enough to keep the number
/// of cells linear in the subjects.
std::size_t most_surface_bins(const Rows& rows);

std::unique_ptr<WeightedEstimator> make_event_surface(Rows rows, const RightCensoredPair& pair,
                                                      shared::SurfaceMeasure measure);

void estimate_dabrowska(const Batch& batch, const Context& context);

std::vector<double> replicate_dabrowska(const Sample& sample, TimePair pair,
                                        const Replicates& replicates, const Context& context);

inline constexpr Option<bool> kRestricted(
    {.name = "restricted",
     .group = "Estimate",
     .help = "For dabrowska's rho: only among subjects with both events in the window, where "
             "otherwise those beyond it share the highest rank"});

inline constexpr auto kDabrowskaDetails = std::to_array<Field>({
    {"rho_highest_rank", "Rho with those beyond the window at the highest rank"},
    {"rho_restricted", "Rho among those with both events in the window"},
    {"mass_with_both_events", "The estimated share of those"},
    {"surface", "Whether the surface is exact or in bins", Field::kText},
});

inline constexpr Method kDabrowska{
    .design = CENSTAU_DESIGN_PARALLEL,
    .id = CENSTAU_METHOD_DABROWSKA,
    .name = "dabrowska",
    .summary = "tau or rho of the joint survival surface, for times censored on one side",
    .source = "Dabrowska (1988); Wang and Wells (2000)",
    .means = {"from the product-limit estimate of the joint survival function [], which gives both "
              "tau [] and rho []",
              {works::kDabrowska, works::kWang, works::kEden}},
    .estimand = "Kendall's tau",
    .rho_estimand = "Spearman's highest-rank rho",
    .why_refused = needs_one_sided,
    .estimate = estimate_dabrowska,
    .replicate = replicate_dabrowska,
    .options = [](const Options*) { return OptionList{&kRestricted}; },
    .takes_window = true,
    .takes_counts = true,
    .influence_above = thresholds::kMostToResample,
    .details = kDabrowskaDetails};

}  // namespace censtau::core
