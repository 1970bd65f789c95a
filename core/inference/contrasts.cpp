#include "core/inference/contrasts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/inference/group_comparison.hpp"
#include "core/inference/intervals.hpp"
#include "core/support/distributions.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

void require_few_enough(std::size_t groups, std::size_t terms) {
  constexpr std::size_t kMostContrasts = 5000;
  const std::size_t count = groups * terms * (terms - 1 + groups - 1) / 2;
  require_argument(count > 0, "contrasts need at least 2 scores or 2 groups");
  require_argument(count <= kMostContrasts,
                   fmt::format("there would be {} contrasts, and the limit is {}; choose fewer "
                               "scores or groups",
                               count, kMostContrasts));
}

std::string label_of(const Estimate& estimate) {
  return estimate.group ? *estimate.group + ": " + estimate.x : estimate.x;
}

/// An error that rests on a few events or clusters is itself uncertain, so the reference is
/// Student's t.
double degrees_of(const Estimate& estimate) {
  const double from_events = estimate.number("effective_events") - 1;
  return std::max(1.0, std::fmin(std::fmin(from_events, estimate.degrees_of_freedom), kInfinity));
}

}  // namespace

void require_contrastable(std::size_t groups, std::size_t terms, const Options& options) {
  require_argument(options[kSe] != CENSTAU_SE_NONE, "contrasts need standard errors");
  require_few_enough(groups, terms);
}

void mark_contrasted(std::span<Estimate> estimates) {
  for (Estimate& estimate : estimates) estimate.note("contrasted", 1.0);
}

bool are_contrasted(std::span<const Estimate> estimates) {
  return estimates.size() > 1 && estimates[0].has("contrasted");
}

Frame contrasts_of(std::span<const Estimate> estimates) {
  require_argument(!estimates.empty(), "contrasts need results");
  const auto terms =
      static_cast<std::size_t>(std::ranges::count(estimates, estimates[0].group, &Estimate::group));
  require_few_enough((estimates.size() + terms - 1) / terms, terms);
  Frame frame;
  std::size_t without_error = 0;
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    for (std::size_t j = i + 1; j < estimates.size(); ++j) {
      const Estimate& a = estimates[i];
      const Estimate& b = estimates[j];
      if (a.group != b.group && i % terms != j % terms) continue;
      const double covariance = a.group != b.group ? (a.clusters_span_groups ? kUndefined : 0)
                                : a.covariance.size() == terms ? a.covariance[j % terms]
                                                               : kUndefined;
      const double variance = a.se * a.se + b.se * b.se - 2 * covariance;
      // Scores that order the subjects alike leave a variance that is only rounding.
      const double se =
          variance > kNoSpread * (a.se * a.se + b.se * b.se) ? std::sqrt(variance) : kUndefined;
      without_error += std::isnan(se) ? 1 : 0;
      const double difference = a.value - b.value;
      const double degrees = std::min(degrees_of(a), degrees_of(b));
      const double half_width = critical_value(a.level, degrees) * se;
      frame.add({{"a", label_of(a)},
                 {"b", label_of(b)},
                 {"estimate", difference},
                 {"se", se},
                 {"ci_low", difference - half_width},
                 {"ci_high", difference + half_width},
                 {"p_value", std::isnan(se) ? kUndefined : two_sided_p(difference / se, degrees)}});
    }
  }
  const std::vector<double> adjusted = holm(frame.column("p_value").numbers);
  frame.column("p_holm").numbers = adjusted;
  // With fewer, the interval for a difference of two strong scores covers only about 91%.
  constexpr double kFewEventsToContrast = 20;
  if (std::ranges::any_of(estimates, [](const Estimate& estimate) {
        return estimate.number("effective_events") < kFewEventsToContrast;
      }))
    frame.warn("few_events", "the contrasts rest on few events",
               "their intervals may be too narrow");
  if (without_error > 0) {
    frame.warn(
        "se_undefined", {"{} of the contrasts have no standard error", without_error}, {},
        "that happens if an estimate has none, two scores order the subjects alike, clusters "
        "span the groups, or the covariances were not kept, as they are with {--contrasts}");
  }
  return frame;
}

}  // namespace censtau::core
