#include "core/smooth/smooth_estimate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/inference/intervals.hpp"

namespace censtau::core {

SmoothEstimate::SmoothEstimate(Rows rows, bool clustered, std::array<Scale, 2> scales,
                               std::function<Observations(Sizes)> observe, Smoothing smoothing,
                               const Context& context)
    : rows_(std::move(rows)),
      clustered_(clustered),
      scales_(std::move(scales)),
      context_(context),
      kernels_(dense_kernels(context.simd)),
      weights_(row_weights(rows_)),
      fit_(fit_smooth(
          {std::move(observe), weights_, smoothing, context.options, kernels_, context.workers})) {}

double SmoothEstimate::degrees_of_freedom() const {
  return clustered_ ? static_cast<double>(rows_.unit_count - 1) : kInfinity;
}

// With I the information and P the penalty, the coefficients' variance is taken as (I + P)^-1: the
// sandwich plus an allowance for the penalty's bias, without which intervals are too short. Weights
// and clusters replace the sandwich's filling by the spread of the units' own scores.
double SmoothEstimate::standard_error(const Functional& functional) const {
  const Fit& fit = fit_.fit;
  const Coefficients gradient = fit_.model.pull_back(fit.c, functional.by_weight);
  const Coefficients direction = fit.curvature->solve(gradient);
  if (!clustered_ && rows_.weights.empty()) {
    return std::sqrt(std::inner_product(gradient.begin(), gradient.end(), direction.begin(), 0.0));
  }
  if (rows_.unit_count < 2) return kUndefined;
  const Likelihood likelihood(*fit_.observations, weights_, kernels_, context_.workers);
  const std::vector<double> level = likelihood.apply(fit.c);
  const std::vector<double> rise = likelihood.apply(fit_.model.push_forward(fit.c, direction));
  std::vector<double> influence(rows_.unit_count, 0.0);
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    for (std::size_t m = rows_.starts[row]; m < rows_.starts[row + 1]; ++m) {
      influence[rows_.units[m]] += member_weight(m) * rise[row] / level[row];
    }
  }
  const auto units = static_cast<double>(influence.size());
  double variance = units / (units - 1) *
                    std::inner_product(influence.begin(), influence.end(), influence.begin(), 0.0);
  const std::vector<double> precision = fit_.model.precision(fit.penalties);
  for (std::size_t i = 0; i < precision.size(); ++i) {
    variance += precision[i] * direction[i] * direction[i];
  }
  return std::sqrt(variance);
}

std::vector<double> SmoothEstimate::resample(const Replicates& replicates) const {
  constexpr double kTolerance = 1e-9;
  constexpr std::size_t kDrawnAtOnce = std::size_t{1} << 24;
  std::vector<double> values(replicates.count, kUndefined);
  if (!fit_.fit.converged) return values;
  const Tick tick = context_.ticks(replicates.count);
  const std::size_t units = rows_.unit_count;
  const std::size_t batch = std::max<std::size_t>(2, kDrawnAtOnce / units);
  for (std::size_t first = 0; first < replicates.count; first += batch) {
    const Replicates some{replicates.scheme, replicates.seed, replicates.first + first,
                          std::min(batch, replicates.count - first)};
    Buffer<std::uint32_t> multiplicities(some.count * units);
    context_.backend.draw(units, some, multiplicities);
    context_.workers.for_each(some.count, [&](std::size_t r) {
      const std::vector<double> weights =
          row_weights(rows_, std::span(multiplicities).subspan(r * units, units));
      const Likelihood likelihood(*fit_.observations, weights, kernels_, context_.workers);
      const Fit again = refit(fit_.model, likelihood, fit_.fit.penalties, fit_.fit, kTolerance);
      if (again.converged) {
        values[first + r] =
            association(fit_.model, again.c, static_cast<censtau_measure>(context_.options.measure))
                .value;
      }
      tick(1);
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
  findings.note("effective_parameters", fit.effective_parameters);
  if (fit_.unpolished) {
    findings.warn("not_converged",
                  "the smooth fit stopped short of its tolerance, so the estimate may be off by a "
                  "tenth of its standard error");
  }
  if (fit_.search_cut_short) {
    findings.warn("penalty_search_incomplete",
                  "a fit with penalties next to the chosen ones did not converge and was passed "
                  "over, so AIC may have its minimum elsewhere");
  }
  if (fit_.grid_too_coarse) {
    findings.warn("grid_too_coarse",
                  fmt::format("the association is near the strongest that a {} x {} grid can show, "
                              "so it may be stronger than estimated",
                              fit.c.rows(), fit.c.columns()));
  }
  return true;
}

double SmoothEstimate::standard_error(censtau_measure measure) const {
  return standard_error(association(fit_.model, fit_.fit.c, measure));
}

void SmoothEstimate::report(Estimate& estimate) const {
  if (!describe(estimate)) return;
  estimate.value = association(fit_.model, fit_.fit.c, estimate.measure).value;
  apply_resampling(estimate, rows_.unit_count, context_,
                   [this](const Replicates& replicates) { return resample(replicates); });
  if (estimate.se_method == CENSTAU_SE_DELTA) {
    const double se = std::hypot(standard_error(estimate.measure), std::sqrt(fit_.choice_variance));
    set_fisher_interval(estimate, se, degrees_of_freedom());
    estimate.p_value = fisher_p_value(estimate.value, estimate.se, degrees_of_freedom());
  }
}

}  // namespace censtau::core
