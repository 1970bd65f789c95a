// What a caller may fix of the smooth fit. Each list is for both times, or for x and then y.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/model/common_options.hpp"

namespace censtau::core {

inline constexpr std::array kScaleNames{"auto", "log", "linear"};
inline constexpr const char* kSmoothingGroup = "Smoothing (the defaults suit most data)";

inline std::string check_grid_range(Numbers ends) {
  for (std::size_t e = 0; e < ends.size(); e += 2) {
    const bool automatic = ends[e] == 0 && ends[e + 1] == 0;
    if (!automatic && !(ends[e] < ends[e + 1] && std::isfinite(ends[e + 1] - ends[e])))
      return "must run from a time to a later one";
  }
  return {};
}

inline constexpr Option<Counts> kGrid({.name = "grid",
                                       .group = kSmoothingGroup,
                                       .help = "Grid points: for both times, or for x and y",
                                       .placeholder = "K[,K]",
                                       .least = 6,
                                       .most = 160,
                                       .zero_chooses = true,
                                       .lengths = {1, 2}});
inline constexpr Option<Numbers> kGridRange(
    {.name = "grid_range",
     .group = kSmoothingGroup,
     .help = "The grid's first and last time: for both times, or for x and y",
     .placeholder = "LOW,HIGH[,LOW,HIGH]",
     .lengths = {2, 4},
     .why_refused = check_grid_range});
inline constexpr Option<Numbers> kPenalty(
    {.name = "penalty",
     .group = kSmoothingGroup,
     .help = "Fit Bogaerts and Lesaffre's own model, with this penalty on third differences or the "
             "one that 'aic' chooses: for both times, or for x and y",
     .placeholder = "P[,P]|aic",
     .least = 0,
     .most = 1e12,
     .zero_chooses = true,
     .word = "aic",
     .lengths = {1, 2}});
inline constexpr Option<censtau_scale> kScale({.name = "scale",
                                               .group = kSmoothingGroup,
                                               .help = "The scale on which the grid is even",
                                               .default_value = CENSTAU_SCALE_AUTO,
                                               .names = one_of<kScaleNames>});
inline constexpr Option<std::uint64_t> kBasis(
    {.name = "basis",
     .group = kSmoothingGroup,
     .help = "The number of basis functions for each axis",
     .least = 3,
     .most = 40,
     .zero_chooses = true});

inline OptionList smoothing_options() { return {&kGrid, &kGridRange, &kPenalty, &kScale, &kBasis}; }

/// Whether the options ask for the paper's model in place of the default.
inline bool uses_difference_penalty(const Options& options) {
  return std::ranges::any_of(options[kPenalty], [](double penalty) { return penalty > 0; });
}

/// Returns the options for x if `axis` is 0, and for y if it is 1. One that is not set is 0.
inline censtau_smooth_axis smooth_axis(const Options& options, std::size_t axis) {
  const auto entry = [&](Numbers values, std::size_t per_axis = 1, std::size_t offset = 0) {
    return values.empty() ? 0 : values[axis * (values.size() - per_axis) + offset];
  };
  return {static_cast<std::int64_t>(entry(options[kGrid])), entry(options[kGridRange], 2, 0),
          entry(options[kGridRange], 2, 1), entry(options[kPenalty])};
}

}  // namespace censtau::core
