#include "core/smooth/smooth_estimate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/inference/intervals.hpp"
#include "core/model/thresholds.hpp"
#include "core/smooth/likelihood_ratio.hpp"
#include "core/smooth/profile.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core {

SmoothEstimate::SmoothEstimate(Rows rows, bool clustered, std::array<Scale, 2> scales,
                               std::array<double, 2> half_units,
                               std::function<Observations(Sizes)> observe, Smoothing smoothing,
                               Evaluations evaluations, const Context& context)
    : rows_(std::move(rows)),
      clustered_(clustered),
      scales_(std::move(scales)),
      half_units_(half_units),
      smoothing_(smoothing),
      context_(context),
      fit_(fit_smooth({std::move(observe), row_weights(rows_), smoothing, context.options,
                       dense_kernels(context.simd), evaluations})) {}

double SmoothEstimate::degrees_of_freedom() const {
  return clustered_ ? static_cast<double>(rows_.unit_count - 1) : kInfinity;
}

DeltaVariance SmoothEstimate::variance(const Functional& functional) const {
  return delta_variance(fit_.model, likelihood(), fit_.fit,
                        fit_.model.pull_back(fit_.fit.c, functional.by_weight), rows_,
                        needs_sandwich());
}

double SmoothEstimate::standard_error(const Functional& functional) const {
  return std::sqrt(variance(functional).by_design);
}

std::vector<double> SmoothEstimate::resample(const Association& measure,
                                             const Replicates& replicates,
                                             const Context& context) const {
  std::vector<double> values(replicates.count, kUndefined);
  if (!fit_.fit.converged) return values;
  // A range of so many has coefficients that take little memory.
  const std::size_t most = (std::size_t{1} << 23) / fit_.model.size();
  const Tick tick = context.ticks(replicates.count);
  for (std::size_t first = 0; first < replicates.count; first += most) {
    const Replicates some = replicates.part(first, most);
    if (!refitted_ || refitted_->first != some)
      refitted_.emplace(some, refit_resamples(fit_, rows_, some, context, tick));
    context.workers.for_each(some.count, [&](std::size_t r) {
      const Coefficients& theta = refitted_->second[r];
      if (!theta.empty()) values[first + r] = measure(fit_.model.weights(theta)).value;
    });
  }
  return values;
}

bool SmoothEstimate::describe(Findings& findings) const {
  const Fit& fit = fit_.fit;
  if (!fit.converged) {
    findings.warn("not_converged", "the smooth fit did not converge at any penalty tried");
    return false;
  }
  for (const std::size_t axis : {0, 1}) {
    const Scale& scale = scales_[axis];
    findings.note(fmt::format("scale_{}", "xy"[axis]),
                  fmt::format("{}{}", scale.knots() > 1 ? "spline of " : "",
                              scale.logarithmic() ? "log time" : "time"));
    findings.note(fmt::format("grid_low_{}", "xy"[axis]), scale.time(-kGridEdge));
    findings.note(fmt::format("grid_high_{}", "xy"[axis]), scale.time(kGridEdge));
  }
  findings.note("grid_size_x", static_cast<double>(fit.c.rows()));
  findings.note("grid_size_y", static_cast<double>(fit.c.columns()));
  findings.note("basis_x", static_cast<double>(fit_.model.basis()[0]));
  findings.note("basis_y", static_cast<double>(fit_.model.basis()[1]));
  findings.note("penalty_x", fit.penalties[0]);
  findings.note("penalty_y", fit.penalties[1]);
  const std::array grid{static_cast<double>(fit.c.rows()), static_cast<double>(fit.c.columns())};
  findings.chosen.set(kGrid, {grid});
  findings.chosen.set(kPenalty, fit.penalties);
  findings.note("effective_parameters", fit.effective_df);
  if (fit_.unpolished) {
    findings.warn("not_converged",
                  "the smooth fit stopped short of its maximum, and how far off that leaves the "
                  "estimate is not known");
  }
  if (fit_.search_cut_short) {
    findings.warn("penalty_search_incomplete",
                  "a fit with a little more or less smoothing did not converge, so the best amount "
                  "may have been missed");
  }
  if (fit_.grid_too_coarse) {
    findings.warn("grid_too_coarse",
                  fmt::format("the association is near the strongest that a {} x {} grid can show, "
                              "so it may be stronger than estimated",
                              fit.c.rows(), fit.c.columns()));
  }
  return true;
}

Window SmoothEstimate::in_scores(const Window& window) const {
  const auto scores = [&](Bounds bounds, std::size_t axis) {
    return Bounds{scales_[axis].score(bounds.low - half_units_[axis]),
                  scales_[axis].score(bounds.high + half_units_[axis])};
  };
  return {scores(window.x, 0), scores(window.y, 1)};
}

Association SmoothEstimate::measure(const Window& window) const {
  return {fit_.model, context_.options[kMeasure], in_scores(window),
          context_.options[kDesign] == CENSTAU_DESIGN_SERIAL};
}

Bounds SmoothEstimate::range(const Association& measure) const {
  const double own = measure(fit_.fit.c).value;
  Bounds range{own, own};
  for (const Matrix& rival : fit_.rivals) {
    const double value = measure(rival).value;
    range = {std::min(range.low, value), std::max(range.high, value)};
  }
  return range;
}

std::vector<double> SmoothEstimate::profile(const Estimate& estimate, const Association& measure,
                                            double design_effect, TauBounds bounds) const {
  constexpr std::size_t kSteps = 12;  // To a level of 99.7%.
  const double inflation = std::sqrt(design_effect);
  const double centre = std::atanh(estimate.value);
  // The choice of penalties widens it as it would the delta method's, on Fisher's scale.
  const Bounds choices = range(measure);
  const double by_choice =
      smoothing_ == Smoothing::kLighter
          ? 0
          : std::max(centre - std::atanh(choices.low), std::atanh(choices.high) - centre);
  const Likelihood& own = likelihood();
  std::vector<double> ends(2 * kSteps);
  own.evaluations().for_each(context_.workers, 2, [&](std::size_t which) {
    const double side = which == 0 ? -1 : 1;
    const Profile followed(fit_, own, measure, side, kSteps * kProfileStep * inflation);
    for (std::size_t step = 0; step < kSteps; ++step) {
      const double critical = static_cast<double>(step + 1) * kProfileStep;
      const double reach = std::atanh(followed.end(critical * inflation)) - centre;
      const double by_model = std::tanh(centre + side * std::hypot(reach, critical * by_choice));
      // No model can reach past the pairs that are seen. A bound's variance is at most 2 / n.
      const double by_data = (which == 0 ? bounds.low : bounds.high) +
                             side * critical * std::sqrt(2 / rows_.effective_units());
      ends[2 * step + which] =
          side * std::min(side * by_model, std::max(side * by_data, side * estimate.value));
    }
  });
  return ends;
}

void SmoothEstimate::test_independence(Estimate& estimate) const {
  const Options& options = context_.options;
  // A gap's scale is only about right.
  const bool normal_margins = options[kDesign] == CENSTAU_DESIGN_PARALLEL &&
                              options[kScale] == CENSTAU_SCALE_AUTO && !options.changed(kGridRange);
  const double statistic =
      independence_statistic(fit_, likelihood(), rows_, needs_sandwich(), normal_margins);
  estimate.note("test", "likelihood ratio");
  estimate.p_value =
      std::isnan(statistic) ? kUndefined : two_sided_p(statistic, degrees_of_freedom());
  if (!std::isnan(statistic)) return;
  estimate.warn("test_undefined", rows_.unit_count < 2
                                      ? "a test needs at least 2 clusters"
                                      : "the smooth fit under independence did not converge");
}

void SmoothEstimate::report(Estimate& estimate, TauBounds bounds) const {
  if (!describe(estimate)) return;
  measure_into(estimate, bounds, context_);
  if (estimate.se_method != CENSTAU_SE_NONE && !std::isnan(estimate.value))
    test_independence(estimate);
}

void SmoothEstimate::measure_into(Estimate& estimate, TauBounds bounds,
                                  const Context& context) const {
  const Association asked = measure(context.window());
  // The fit puts some mass everywhere, but says nothing of where less than a pair is expected.
  if (asked.windowed() &&
      !(asked.usable(fit_.fit.c) * std::pow(static_cast<double>(rows_.subjects.size()), 2) > 2))
    return warn_no_comparable_pairs(estimate, "the window orders no two subjects in both times");
  const Functional functional = asked(fit_.fit.c);
  estimate.value = functional.value;
  apply_resampling(estimate, rows_.unit_count, context, [&](const Replicates& replicates) {
    return resample(asked, replicates, context);
  });
  if (estimate.se_method != CENSTAU_SE_DELTA && estimate.se_method != CENSTAU_SE_PROFILE) return;
  const DeltaVariance spread = variance(functional);
  // The variance of a lighter fit already allows for the stiffer ones.
  const Bounds choices = range(asked);
  const double by_choice =
      smoothing_ == Smoothing::kLighter
          ? 0
          : std::max(estimate.value - choices.low, choices.high - estimate.value);
  const double se = std::hypot(std::sqrt(spread.by_design), by_choice);
  const bool breaks_down = fit_.unpolished || se > thresholds::kLargestDeltaError *
                                                       (1 - estimate.value * estimate.value);
  if (se > 0 && (breaks_down || estimate.se_method == CENSTAU_SE_PROFILE)) {
    estimate.profile = profile(estimate, asked, spread.design_effect(), bounds);
    return set_profile_interval(estimate, degrees_of_freedom());
  }
  set_fisher_interval(estimate, se, degrees_of_freedom());
}

}  // namespace censtau::core
