// Kendall's tau or Spearman's rho of a smooth joint density (Bogaerts and Lesaffre 2008), for two
// times on separate clocks, or for a first time and a gap. Equation numbers in this folder are
// those of the paper's preprint, IAP Technical Report 0612.
//
// Each time is mapped to a nearly normal score (scale.hpp). The scores' joint density is a mixture
// of normal components N on a grid (equation 1), and the estimands are the mixture's
// (measures.hpp):
//   f(x, y) = sum over j, k of c(j, k) N_j(x) N_k(y),
//   tau = 4 integral(F dF) - 1,   rho = 12 integral(Fx Fy dF) - 3.
// A subject's likelihood is the probability of its rectangle, or the density where a time is exact.
// The weights c are the softmax of a linear combination of basis functions, whose coefficients
// theta are estimated by their posterior mode.
//
// The departures from the paper are these. It takes log times, where we fit the map to scores. It
// penalises differences of the log weights (difference_penalty.hpp), where our default is a fixed
// normal prior (ridge_model.hpp). Its variance is a sandwich, where ours is the posterior's
// (variance.hpp). It has no gap times (gap_density.hpp).
//
// tests/cli/test_peers.py checks the default fit against tests/reference/ridge_smooth.py, and the
// paper's against tests/reference/dense_smooth.py. tests/unit/smooth_test.cpp checks invariances.
#pragma once

#include "core/estimators/smooth/options.hpp"
#include "core/estimators/smooth/smooth_fit.hpp"

namespace censtau::core {

/// Fits the density of the two times, or in the serial design of the first time and the gap.
SmoothFit fit_density(const Sample& sample, TimePair pair, const Context& context);

void estimate_smooth(const Batch& batch, const Context& context);

std::vector<double> replicate_smooth(const Sample& sample, TimePair pair,
                                     const Replicates& replicates, const Context& context);

inline constexpr auto kSmoothDetails = std::to_array<Field>({
    {"scale_x", "The scale on which the grid is even, for x", Field::kText},
    {"scale_y", "The scale on which the grid is even, for y", Field::kText},
    {"grid_low_x", "The grid's first time, for x"},
    {"grid_low_y", "The grid's first time, for y"},
    {"grid_high_x", "The grid's last time, for x"},
    {"grid_high_y", "The grid's last time, for y"},
    {"grid_size_x", "The number of grid points, for x"},
    {"grid_size_y", "The number of grid points, for y"},
    {"basis_x", "The number of basis functions, for x"},
    {"basis_y", "The number of basis functions, for y"},
    {"penalty_x",
     "The prior's precision for the cubic terms or, under the option penalty, the weight on x's "
     "squared third differences"},
    {"penalty_y", "The same for y"},
    {"effective_parameters", "The smooth fit's effective number of parameters"},
    {"smoothing", "What smoothed the fit: a prior, a given penalty or AIC's", Field::kText},
    {"overlapping_intervals_share", "The share of subjects whose two intervals overlap"},
    {"interval_to_spread", "The median interval's width over the conditional spread of the fit"},
    {"penalty_range_low", "The least estimate over plausible amounts of smoothing"},
    {"penalty_range_high", "The greatest such estimate"},
    {"prior_share", "The share of the estimate's variance that comes from the prior"},
});

inline constexpr Method kSmooth{
    .design = CENSTAU_DESIGN_PARALLEL,
    .id = CENSTAU_METHOD_SMOOTH,
    .name = "smooth",
    .summary = "tau or rho of a smooth joint density, for any censoring",
    .source = "Bogaerts and Lesaffre (2008)",
    .means = {"from a smooth estimate of the joint density, a mixture of Gaussians on a grid [], "
              "on scales fitted to the margins",
              {works::kBogaerts}},
    .estimand = "Kendall's tau of a smooth joint density",
    .rho_estimand = "Spearman's rho of a smooth joint density",
    .default_se = CENSTAU_SE_DELTA,
    .estimate = estimate_smooth,
    .replicate = replicate_smooth,
    .options = [](const Options*) { return smoothing_options(); },
    .takes_window = true,
    .takes_counts = true,
    .details = kSmoothDetails};

inline constexpr Method kGapSmooth{
    .design = CENSTAU_DESIGN_SERIAL,
    .id = CENSTAU_METHOD_SMOOTH,
    .name = "smooth",
    .summary = "joint density of first time and gap, for any censoring",
    .source = "Bogaerts and Lesaffre (2008)",
    .means = {"from a smooth estimate of the joint density, a mixture of Gaussians on a grid [], "
              "on scales fitted to the margins",
              {works::kBogaerts}},
    .estimand = "Kendall's tau of a smooth joint density of the first time and the gap",
    .rho_estimand = "Spearman's rho of a smooth joint density of the first time and the gap",
    .default_se = CENSTAU_SE_DELTA,
    .estimate = estimate_smooth,
    .replicate = replicate_smooth,
    .options = [](const Options*) { return smoothing_options(); },
    .takes_window = true,
    .takes_counts = true,
    .details = kSmoothDetails};

}  // namespace censtau::core
