// The options of the copula models.
#pragma once

#include "core/model/common_options.hpp"

namespace censtau::core {

inline constexpr std::array kFamilyNames{
    "auto",   "gaussian",    "frank",      "student", "clayton",     "gumbel",
    "joe",    "clayton-180", "gumbel-180", "joe-180", "clayton-90",  "gumbel-90",
    "joe-90", "clayton-270", "gumbel-270", "joe-270", "independence"};

enum class MarginLaw : std::int32_t {
  kSpline,
  kSplineHazards,
  kSplineOdds,
  kWeibull,
  kLogLogistic,
  kLogNormal
};
inline constexpr std::array kModelMarginNames{"spline",  "spline-hazards", "spline-odds",
                                              "weibull", "loglogistic",    "lognormal"};

inline constexpr Option<std::int32_t> kFamily(
    {.name = "family",
     .group = "Model",
     .help =
         "The copula of the survival functions; auto fits them all, and takes the least AIC. By "
         "180 it is of the distribution functions; by 90 or 270, of x's or y's alone",
     .placeholder = "NAME",
     .default_value = 0,
     .names = one_of<kFamilyNames>});
inline constexpr Option<std::int32_t> kModelMargins(
    {.name = "margins",
     .group = "Model",
     .help = "Each time's law; spline takes proportional hazards or odds, whichever has less AIC",
     .default_value = 0,
     .names = one_of<kModelMarginNames>});
inline constexpr Option<std::uint64_t> kKnots(
    {.name = "knots",
     .group = "Model",
     .help =
         "The number of knots in each margin's spline; with 1 it is a straight line in log time",
     .otherwise = "by AIC",
     .least = 1,
     .most = 30,
     .zero_chooses = true});
inline constexpr Option<bool> kShared(
    {.name = "shared",
     .group = "Model",
     .help = "One law, and one set of coefficients, for both times"});
inline constexpr Option<bool> kShifted(
    {.name = "shift",
     .group = "Model",
     .help = "With shared: a term for x against y, as for a treated eye"});

inline bool has_splines(const Options& options) {
  return static_cast<MarginLaw>(options[kModelMargins]) < MarginLaw::kWeibull;
}

inline OptionList model_options() {
  return {&kFamily, &kModelMargins, &kKnots, &kShared, &kShifted};
}

}  // namespace censtau::core
