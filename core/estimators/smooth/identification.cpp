#include "core/estimators/smooth/identification.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/data/derived_times.hpp"
#include "core/inference/rounded_times.hpp"
#include "core/model/thresholds.hpp"

namespace censtau::core {
namespace {

/// The share of pairs censored on the same side, which have no order but what the fit gives them.
double hidden_share(const Times& time, const Frequencies& frequencies) {
  const auto n = static_cast<double>(frequencies.subjects(time.size()));
  const censtau_censoring_counts counts = frequencies.censoring(time);
  return std::pow(static_cast<double>(counts.left) / n, 2) +
         std::pow(static_cast<double>(counts.right) / n, 2);
}

Phrase hidden_text(const Times& time, const Frequencies& frequencies) {
  const censtau_censoring_counts counts = frequencies.censoring(time);
  const auto share = [&](std::uint64_t count) {
    return 100 * static_cast<double>(count) /
           static_cast<double>(frequencies.subjects(time.size()));
  };
  const char* early = "left-censored";
  const char* late = "right-censored";
  const auto [fewer, more] = std::minmax(counts.left, counts.right);
  const bool mostly_early = counts.left > counts.right;
  return Phrase("{:.0f}% of {:time} is {}", share(more), time.name(), mostly_early ? early : late) +
         (share(fewer) < 20 ? Phrase()
                            : Phrase(" and {:.0f}% {}", share(fewer), mostly_early ? late : early));
}

void warn_if_misfit(Findings& findings, const Axis& axis, const Times& time,
                    const Frequencies& frequencies) {
  if (axis.share_outside_grid > thresholds::kMostOutsideGrid) {
    findings.warn("grid_misses_data",
                  {"{:.0f}% of {:time} lies outside the grid, and counts as being at its edge",
                   100 * axis.share_outside_grid, time.name()},
                  "the estimate may be biased", "widen {--grid_range}");
  }
  if (axis.points_between_quartiles < thresholds::kLeastPointsBetweenQuartiles) {
    findings.warn("grid_too_coarse",
                  {"half of {:time} lies among one or two of the grid's points", time.name()},
                  "the estimate may be biased",
                  "narrow {--grid_range}, or add points with {--grid}");
  }
  warn_if_rounded(findings, time, frequencies);
}

/// Mass on the line x = y has no density, so the likelihood rises as the fit sharpens, without end.
void warn_if_coincident(Findings& findings, const Times& x, const Times& y, std::size_t subjects) {
  std::set<double> common_times;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (x.is_exact(i) && y.is_exact(i) && x.left()[i] == y.left()[i])
      common_times.insert(x.left()[i]);
  }
  // Rounded times coincide by chance, but only at a few values, so the distinct values are counted.
  const auto count = static_cast<double>(common_times.size());
  if (count < std::min(50.0, std::max(5.0, thresholds::kNotableCoincidence *
                                               static_cast<double>(subjects))))
    return;
  findings.warn(
      "events_coincide",
      {"{:time} and {:time} are often the very same time, which no smooth density describes",
       x.name(), y.name()},
      "the estimate may be off by more than its interval shows");
}

/// The share of subjects whose two intervals overlap. Only the model orders their gaps.
double overlapping_share(const Times& first, const Times& second, const Frequencies& frequencies) {
  double overlapping = 0;
  for (std::size_t i = 0; i < first.size(); ++i)
    overlapping += second.right()[i] < kInfinity && second.left()[i] < first.right()[i]
                       ? frequencies.as_weight(i)
                       : 0;
  return overlapping / static_cast<double>(frequencies.subjects(first.size()));
}

/// How far the measure moves with the smoothing: over the fits that AIC finds as good, or else, to
/// first order, as the prior's precision is taken away or doubled.
Bounds range_over_smoothing(const SmoothFit& fit, const Association& measure, double value,
                            const DeltaVariance& variance) {
  const double move = fit.near_best_weights.empty() ? std::abs(variance.shrinkage) : 0;
  Bounds range{std::max(-1.0, value - move), std::min(1.0, value + move)};
  for (const Matrix& rival : fit.near_best_weights) {
    const double other = measure(rival).value;
    range = {std::min(range.low, other), std::max(range.high, other)};
  }
  return range;
}

/// The largest share of either time that the fit puts before follow-up, or after it.
double extrapolated_mass(const SmoothFit& fit) {
  return std::max({fit.x().mass_below, fit.y().mass_below, fit.x().mass_after, fit.y().mass_after});
}

void note_extrapolation(Estimate& estimate, const SmoothFit& fit, const Times& x, const Times& y) {
  const double below = std::max(fit.x().mass_below, fit.y().mass_below);
  const double after = std::max(fit.x().mass_after, fit.y().mass_after);
  estimate.note("mass_beyond_follow_up", extrapolated_mass(fit));
  if (below > 0) estimate.note("mass_below_limits", below);
  if (below > after) estimate.note("mass_after_follow_up", after);
  if (extrapolated_mass(fit) <= thresholds::kTolerableUnseenMass) return;
  estimate.beyond_follow_up = true;
  const bool visits = (fit.x().mass_below == below ? x : y).censoring().interval > 0;
  const std::string early = visits ? "before the first visit" : "below the limits";
  estimate.estimand += after >= below ? ", extrapolated beyond follow-up"
                       : after > thresholds::kTolerableUnseenMass
                           ? ", extrapolated " + early + " and beyond follow-up"
                           : ", extrapolated " + early;
}

}  // namespace

double grid_share_of_ridge(const SmoothFit& fit) {
  return (std::pow(fit.x().grid.sd(), 2) + std::pow(fit.y().grid.sd(), 2)) / 2 /
         (1 - std::abs(fit.correlation));
}

void diagnose_fit(Estimate& estimate, const SmoothFit& fit, const FittedMeasure& fitted,
                  const Times& x, const Times& y, const Options& options, bool allows_for_prior,
                  const Frequencies& frequencies) {
  const bool serial = options[kDesign] == CENSTAU_DESIGN_SERIAL;
  const Window window(options);
  const std::size_t subjects = frequencies.subjects(x.size());
  warn_if_misfit(estimate, fit.x(), x, frequencies);
  warn_if_misfit(estimate, fit.y(), serial ? gaps(x, y) : y, frequencies);
  if (serial) estimate.note("overlapping_intervals_share", overlapping_share(x, y, frequencies));
  if (!serial) warn_if_coincident(estimate, x, y, subjects);
  if (window.is_whole()) note_extrapolation(estimate, fit, x, y);
  estimate.allows_for_extrapolation = allows_for_prior;

  if (grid_share_of_ridge(fit) > thresholds::kCrowdedGrid) {
    estimate.warn("grid_too_coarse",
                  {"the association is near the strongest that a {} x {} grid can show",
                   fit.x().grid.size(), fit.y().grid.size()},
                  "it may be stronger than estimated", "increase {--grid} to check");
  }
  // The width is capped, because the one finite end of an unbounded interval still locates it
  // relative to a moderately narrow ridge.
  constexpr double kLongestCounted = 1.5;
  const double median_width =
      std::min({fit.y().median_width, serial ? kInfinity : fit.x().median_width, kLongestCounted});
  estimate.note("interval_to_spread", median_width / std::sqrt(1 - std::pow(fit.correlation, 2)));

  const DeltaVariance& variance = fitted.variance;
  const Bounds range = range_over_smoothing(fit, fitted.measure, fitted.value, variance);
  estimate.note("penalty_range_low", range.low);
  estimate.note("penalty_range_high", range.high);
  const double prior_share = std::min(1.0, variance.from_prior / variance.model_based);
  estimate.note("prior_share", prior_share);

  const Times& most_hidden = hidden_share(x, frequencies) > hidden_share(y, frequencies) ? x : y;
  const double hidden = hidden_share(most_hidden, frequencies);
  const bool mostly_hidden = window.is_whole() && hidden > thresholds::kMostHiddenPairs;
  const Phrase cause = mostly_hidden ? hidden_text(most_hidden, frequencies)
                                     : "quite different associations fit about as well";
  const double fisher_se = std::sqrt(variance.model_based) / (1 - std::pow(fitted.value, 2));
  if (subjects < thresholds::kLeastSubjectsToSmooth) {
    estimate.warn("weakly_identified", {"there are only {} subjects", subjects},
                  "the estimate rests on the model's shape, and its interval may be too narrow");
  } else if ((prior_share > thresholds::kMostPriorShare &&
              fisher_se > thresholds::kLargestUsefulError) ||
             (mostly_hidden && hidden > thresholds::kNearlyAllHidden)) {
    estimate.warn("weakly_identified", cause,
                  "the data says little of the association, and the estimate rests more on the "
                  "model's shape");
  } else if (window.is_whole() && extrapolated_mass(fit) > thresholds::kMostExtrapolatedMass) {
    estimate.warn(
        "weakly_identified",
        {"{:.0f}% of a time is fitted to lie outside follow-up", 100 * extrapolated_mass(fit)},
        "the estimate rests on the model's shape, and its interval may be too narrow");
  } else if (!allows_for_prior &&
             (mostly_hidden || prior_share > thresholds::kMostPriorShareLeftOut ||
              range.high - range.low > 4 * std::sqrt(variance.model_based))) {
    estimate.warn(
        "weakly_identified", cause,
        Phrase("the estimate rests in part on the model's shape") +
            (options[kSe] == CENSTAU_SE_NONE ? ", by as much as its standard error would show"
                                             : ", and this kind of interval may be too narrow"));
  }
}

}  // namespace censtau::core
