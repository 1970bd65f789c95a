// Tau against the upper end of its window.
#pragma once

#include "core/analysis/associations.hpp"

namespace censtau::core {

std::vector<Window> curve_windows(const Request& asked, const Options& options);

Answer run_curve(const Request& asked);

inline constexpr Option<Numbers> kEnds(
    {.name = "ends",
     .group = "Points",
     .help = "The windows' upper ends; the lower are those of within",
     .placeholder = "T,FROM:TO:COUNT",
     .otherwise = "about 10, as far as the data supports"});
inline constexpr Option<Numbers> kEndsY({.name = "ends_y",
                                         .group = "Points",
                                         .help = "As many for y, if it has its own, or one for all",
                                         .placeholder = "T,FROM:TO:COUNT"});

inline constexpr std::array kCurveInputs{kFirstTime, kSecondTime, kGroups, kWeights,
                                         kClusters,  kAdjusted,   kCounts};

inline constexpr Estimator kCurve{
    .name = "curve",
    .kind = "path",
    .title = "Tau against the window's end",
    .summary = "Tau within a window, as its upper end grows",
    .inputs = kCurveInputs,
    .options =
        [] {
          return OptionList{&kEnds, &kEndsY} + association_options();
        },
    .run = run_curve,
    .answer =
        "A row for each group and window: its upper ends x_high and y_high, the estimate with its "
        "pointwise interval, and the codes of its warnings. The details name the method and "
        "measure.",
    .caption =
        "Each row is among the pairs that its window can order.\nA level curve suggests that "
        "later events would change little.",
    .shown = "group,window,estimate,se,ci_low,ci_high,warnings",
    .example = "eyes.csv --x left_months:left_blind --y right_months:right_blind --ends 12,24,48"};

}  // namespace censtau::core
