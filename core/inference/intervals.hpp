// Standard errors and confidence intervals.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "core/model/method.hpp"

namespace censtau::core {

/// The estimator on each of a range of resamples.
using Resample = std::function<std::vector<double>(const Replicates&)>;

/// Smaller than any real standard error, and larger than the rounding of one that is 0.
inline constexpr double kNoSpread = 1e-12;

/// Whether an association and its standard error leave no interval on Fisher's scale.
inline bool has_no_spread(double value, double se) {
  return se < kNoSpread || std::abs(value) >= 1;
}

/// The step between the critical values at which an estimate's profile has its ends.
inline constexpr double kProfileStep = 0.25;

/// Sets the ends at the estimate's level: from its profile if it has one, else from its standard
/// error and degrees of freedom, or without the latter from its replicates.
void place_interval(Estimate& estimate);

/// Sets the interval from the profile, and the standard error that a symmetric 95% interval of that
/// length would have.
void set_profile_interval(Estimate& estimate, double degrees);

/// Adds an independent source of error to an estimate that has a standard error.
void add_variance(Estimate& estimate, double variance, double degrees);

/// The same quantity under another model that the data supports about as well.
struct RivalEstimate {
  double value;
  double se;
};

/// Widens a tau's interval, at every level, to hold those of its rivals.
void cover_rivals(Estimate& estimate, std::span<const RivalEstimate> rivals);

/// Warns if one of the p-value and the interval rules out 0 emphatically, and the other not at all.
void warn_if_test_and_interval_differ(Estimate& estimate);

/// Sets the standard error, and an interval that is symmetric in atanh of the estimate. `degrees`
/// are those of Student's t, or infinite.
void set_fisher_interval(Estimate& estimate, double se, double degrees);

/// The two-sided p-value that goes with that interval.
double fisher_p_value(double value, double se, double degrees);

/// The jackknife variance from the estimates without each unit, which it overwrites.
double jackknife_variance(std::span<double> left_out);

/// Sets the standard error and the interval from them, or warns why not.
void apply_jackknife(Estimate& estimate, std::span<double> left_out);

/// The same from each unit's influence on the estimate, which it overwrites.
void apply_influence(Estimate& estimate, std::span<double> influence);

/// Sets the standard error and the percentile interval, or warns why not.
void apply_bootstrap(Estimate& estimate, const Context& context, const Resample& resample);

/// The bootstrap or the jackknife, whichever is asked for, and the p-value that agrees with its
/// interval, for an estimator that can be run on resamples of `units` units.
void apply_resampling(Estimate& estimate, std::size_t units, const Context& context,
                      const Resample& resample);

}  // namespace censtau::core
