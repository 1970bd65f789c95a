#include "core/inference/intervals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/support/distributions.hpp"
#include "core/support/failure.hpp"
#include "core/support/invariant_sum.hpp"

namespace censtau::core {
namespace {

// Smaller than any real standard error, and larger than the rounding of one that is 0.
constexpr double kNoSpread = 1e-12;

void warn_no_spread(Estimate& estimate) {
  estimate.se = 0;
  estimate.warn("interval_undefined",
                "every resample gives the same estimate, so the standard error of 0 says nothing "
                "about the uncertainty and there is no interval");
}

double quantile(std::vector<double>& values, double probability) {
  const double position = probability * static_cast<double>(values.size() - 1);
  const auto below = values.begin() + static_cast<std::ptrdiff_t>(position);
  std::nth_element(values.begin(), below, values.end());
  const double above =
      below + 1 < values.end() ? *std::min_element(below + 1, values.end()) : *below;
  return std::lerp(*below, above, position - std::floor(position));
}

std::vector<double> defined_replicates(const Estimate& estimate) {
  std::vector<double> defined = estimate.replicates;
  std::erase_if(defined, [](double value) { return std::isnan(value); });
  return defined;
}

}  // namespace

void place_interval(Estimate& estimate) {
  if (std::isnan(estimate.degrees_of_freedom)) {
    std::vector<double> defined = defined_replicates(estimate);
    require_argument(!defined.empty(), "an interval of percentiles needs the replicates");
    const double tail = (1 - estimate.level) / 2;
    estimate.ci_low = quantile(defined, tail);
    estimate.ci_high = quantile(defined, 1 - tail);
    return;
  }
  const double value = estimate.value;
  const double reach = critical_value(estimate.level, estimate.degrees_of_freedom) * estimate.se;
  const auto end = [&](double move) {
    if (estimate.measure == CENSTAU_MEASURE_COEFFICIENT) return value + move;
    return std::tanh(std::atanh(value) + move / (1 - value * value));
  };
  estimate.ci_low = end(-reach);
  estimate.ci_high = end(reach);
}

void set_fisher_interval(Estimate& estimate, double se, double degrees) {
  if (std::isnan(se)) {
    return estimate.warn("se_undefined", "a standard error needs at least 2 clusters");
  }
  if (se < kNoSpread || std::abs(estimate.value) >= 1) return warn_no_spread(estimate);
  estimate.se = se;
  estimate.degrees_of_freedom = degrees;
  place_interval(estimate);
}

double fisher_p_value(double value, double se, double degrees) {
  if (!(se >= kNoSpread) || std::abs(value) >= 1) return kUndefined;
  return two_sided_p(std::atanh(value) * (1 - value * value) / se, degrees);
}

double jackknife_variance(std::span<double> left_out) {
  const auto units = static_cast<double>(left_out.size());
  return (units - 1) / units * squared_deviations(left_out);
}

void apply_jackknife(Estimate& estimate, std::span<double> left_out) {
  const double variance = jackknife_variance(left_out);
  if (std::isnan(variance)) {
    estimate.warn("se_undefined",
                  "without one of the subjects or clusters the estimate is undefined, so the "
                  "jackknife gives no standard error or interval");
    return;
  }
  set_fisher_interval(estimate, std::sqrt(variance), static_cast<double>(left_out.size() - 1));
}

void apply_bootstrap(Estimate& estimate, const Context& context, const Resample& resample) {
  estimate.replicates.assign(context.given_replicates.begin(), context.given_replicates.end());
  if (estimate.replicates.empty()) estimate.replicates = resample(context.bootstrap());
  std::vector<double> defined = defined_replicates(estimate);
  const std::size_t total = estimate.replicates.size();
  estimate.note("replicates", static_cast<double>(total));
  if (defined.size() < 2 || 2 * defined.size() < total) {
    estimate.warn("se_undefined",
                  fmt::format("the estimate is defined in only {} of {} resamples, so there is no "
                              "standard error or interval",
                              defined.size(), total));
    return;
  }
  if (defined.size() < total) {
    estimate.warn("undefined_replicates",
                  fmt::format("the estimate is undefined in {} of {} resamples; the standard error "
                              "and interval come from the rest",
                              total - defined.size(), total));
  }
  const auto count = static_cast<double>(defined.size());
  const double se = std::sqrt(squared_deviations(defined) / (count - 1));
  if (se < kNoSpread) return warn_no_spread(estimate);
  estimate.se = se;
  place_interval(estimate);
  if (count * (1 - estimate.level) / 2 < 2) {
    estimate.warn(
        "few_replicates",
        fmt::format("{} replicates are too few to place the ends of the interval", total));
  }
}

void apply_resampling(Estimate& estimate, std::size_t units, const Context& context,
                      const Resample& resample) {
  if (context.options.se == CENSTAU_SE_BOOTSTRAP) {
    apply_bootstrap(estimate, context, resample);
  } else if (context.options.se == CENSTAU_SE_JACKKNIFE) {
    std::vector<double> left_out = resample({Replicates::kLeaveOneOut, 0, 0, units});
    apply_jackknife(estimate, left_out);
  } else {
    context.workers.advance(context.share);
  }
  estimate.p_value = fisher_p_value(estimate.value, estimate.se, static_cast<double>(units - 1));
}

}  // namespace censtau::core
