// S(t) = the product over event times u <= t of 1 - d(u) / r(u), where r counts only the subjects
// that have entered (Tsai, Jewell and Wang 1987).
#pragma once

#include "core/backend/ranges.hpp"
#include "core/data/sample.hpp"
#include "core/model/frame.hpp"
#include "core/model/option.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

inline constexpr Option<double> kOutliving(
    {.name = "outliving",
     .group = "Estimate",
     .help = "Under delayed entry: the curve of those who outlive this time",
     .placeholder = "T",
     .default_value = -kInfinity,
     .least = -kInfinity});

/// The curve of y for subjects that are at risk only after their entry, x: that product if y is
/// right-censored, and else the NPMLE. It is conditional on outliving the first entry and `start`.
Frame survival_with_delayed_entry(const Sample& sample, TimePair pair, double start,
                                  Workers& workers);

}  // namespace censtau::core
