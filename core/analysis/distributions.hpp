// The estimators that describe distributions: npmle and local.
#pragma once

#include "core/analysis/designs.hpp"
#include "core/backend/ranges.hpp"
#include "core/estimators/npmle/delayed_entry.hpp"
#include "core/estimators/smooth/options.hpp"
#include "core/model/estimator.hpp"

namespace censtau::core {

Frame distribution(const Cohort& cohort, TimePair pair, const Options& requested,
                   const censtau_execution& execution);

Frame local_measures(const Cohort& cohort, TimePair pair, std::span<const double> at_x,
                     std::span<const double> at_y, const Options& requested,
                     const censtau_execution& execution);

Answer run_npmle(const Request& asked);
Answer run_local(const Request& asked);

inline constexpr std::array kNpmleInputs{
    kFirstTime, Input{"y", "time", "The second time"}, kWeights, kClusters, kCounts, kGroups};

inline constexpr Estimator kNpmle{
    .name = "npmle",
    .kind = "distribution",
    .title = "The nonparametric distribution",
    .summary = "The nonparametric estimate of one time's distribution, or of two times'",
    .source = "Turnbull (1976); De Gruttola and Lagakos (1989)",
    .inputs = kNpmleInputs,
    .options =
        [] {
          return OptionList{&kDesign, &kEarliest, &kExchangeable, &kOutliving} +
                 computing_options();
        },
    .run = run_npmle,
    .answer =
        "A row for each group and mass, with the ends of its interval or rectangle. In the serial "
        "design they are the margins of the first time and the gap; in the truncated design, the "
        "curve of "
        "y under delayed entry. The details hold log_likelihood and optimality_gap.",
    .example = "teeth.csv --x t12 --y t14"};

inline constexpr Option<Points> kAt(
    {.name = "at", .group = "Points", .help = "Single points", .placeholder = "X,Y"});
inline constexpr Option<Numbers> kAtX({.name = "at_x",
                                       .group = "Points",
                                       .help = "Times of x, each with every time of y",
                                       .placeholder = "T,FROM:TO:COUNT",
                                       .otherwise = "21 over the data"});
inline constexpr Option<Numbers> kAtY({.name = "at_y",
                                       .group = "Points",
                                       .help = "Times of y; in the serial design, of the gap",
                                       .placeholder = "T,FROM:TO:COUNT",
                                       .otherwise = "21 over the data"});

inline constexpr std::array kLocalInputs{kFirstTime, kSecondTime, kGroups,
                                         kWeights,   kClusters,   kCounts};

inline constexpr Estimator kLocal{
    .name = "local",
    .kind = "surface",
    .title = "Local association",
    .summary = "The cross ratio and local tau, and the fitted density",
    .source = "Bogaerts and Lesaffre (2008)",
    .inputs = kLocalInputs,
    .options =
        [] {
          return OptionList{&kAt,       &kAtX,      &kAtY,          &kDesign,
                            &kGapGiven, &kEarliest, &kExchangeable, &kLevel} +
                 smoothing_options() + computing_options();
        },
    .run = run_local,
    .answer =
        "A row for each group and point: cross_ratio and local_tau with their intervals, undefined "
        "where too few subjects are nearby; and the joint and marginal densities and survival.",
    .caption =
        "The cross ratio is the hazard of one event at its time, given the other at its own time, "
        "over that\ngiven the other later.",
    .shown =
        "group,x,y,cross_ratio,cross_ratio_low,cross_ratio_high,local_tau,local_tau_low,local_tau_"
        "high",
    .example = "teeth.csv --x t12 --y t14 --at-x 8 --at-y 8:12:9"};

}  // namespace censtau::core
