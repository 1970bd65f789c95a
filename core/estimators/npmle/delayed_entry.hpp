// The product-limit estimator under left truncation (Tsai, Jewell and Wang 1987):
//   S(t) = the product over event times u <= t of 1 - d(u) / r(u),
// where d counts the events, and the risk set r only the subjects that entered strictly before u.
// tests/cli/test_warnings.py checks it. Interval-censored times take entry_hazards.hpp.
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
/// It advances the call's progress by `share`.
Frame survival_with_delayed_entry(const Sample& sample, TimePair pair, double start,
                                  Workers& workers, double share);

}  // namespace censtau::core
