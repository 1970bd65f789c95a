#include "core/smooth/smooth_method.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numbers>
#include <numeric>

#include "core/pairs/pair_report.hpp"
#include "core/smooth/gap_density.hpp"
#include "core/smooth/margin.hpp"
#include "core/smooth/smooth_estimate.hpp"
#include "core/weighting/gap_ipcw.hpp"

namespace censtau::core {
namespace {

/// The margins of a batch's times, each made once for all the pairs that use it.
class Margins {
 public:
  Margins(const Sample& sample, std::span<const TimePair> pairs, const Context& context)
      : margins_(2 * sample.times.size()) {
    const std::array axes{&context.options.smooth_x, &context.options.smooth_y};
    y_side_ =
        axes[0]->grid_low == axes[1]->grid_low && axes[0]->grid_high == axes[1]->grid_high ? 0 : 1;
    std::vector<bool> used(margins_.size());
    for (const TimePair pair : pairs) used[2 * pair.x] = used[2 * pair.y + y_side_] = true;
    context.workers.for_each(margins_.size(), [&](std::size_t m) {
      if (!used[m]) return;
      margins_[m] =
          std::make_unique<Margin>(sample.times[m / 2], sample.weights, *axes[m % 2],
                                   static_cast<censtau_scale>(context.options.smooth_scale));
    });
  }

  [[nodiscard]] const Margin& x(TimePair pair) const { return *margins_[2 * pair.x]; }
  [[nodiscard]] const Margin& y(TimePair pair) const { return *margins_[2 * pair.y + y_side_]; }

 private:
  std::vector<std::unique_ptr<Margin>> margins_;
  std::size_t y_side_;
};

Buffer<shared::Rank> as_ranks(const Margin& margin) {
  Buffer<shared::Rank> ranks;
  ranks.reserve(margin.intervals().size());
  for (const std::uint32_t interval : margin.intervals()) ranks.push_back({interval, interval});
  return ranks;
}

SmoothEstimate fit_pair(const Sample& sample, TimePair pair,
                        const std::shared_ptr<const Margins>& margins, const Context& context) {
  const Margin& x = margins->x(pair);
  const Margin& y = margins->y(pair);
  Rows rows(sample, as_ranks(x), as_ranks(y));
  Observations layout;
  layout.owner = margins;
  layout.starts.resize(rows.size() + 1);
  std::iota(layout.starts.begin(), layout.starts.end(), 0);
  for (std::size_t r = 0; r < rows.size(); ++r)
    layout.terms.push_back({rows.x[r].low, rows.y[r].low});
  const auto observe = [&](Sizes sizes) {
    Observations observations = layout;
    observations.x_grid = &x.on_grid(sizes[0]).grid;
    observations.x = &x.on_grid(sizes[0]).components;
    observations.y_grid = &y.on_grid(sizes[1]).grid;
    observations.y = &y.on_grid(sizes[1]).components;
    return observations;
  };
  return {std::move(rows), !sample.clusters.empty(), {x.scale(), y.scale()}, observe, context};
}

void report_margin(Estimate& estimate, const Margin& margin, const Times& time) {
  constexpr double kNotable = 0.02;
  if (margin.share_outside() > kNotable) {
    estimate.warn("grid_misses_data",
                  fmt::format("{:.0f}% of '{}' lies outside the grid, and counts as censored at "
                              "its edge",
                              100 * margin.share_outside(), time.name()));
  }
  const std::size_t distinct = margin.interval_count();
  if (!time.closed() && 2 * time.censoring().exact > time.size() && distinct < 20 &&
      3 * distinct < time.size()) {
    estimate.warn("discrete_times",
                  fmt::format("'{}' takes only {} values, which no smooth density describes; give "
                              "them as closed intervals if they are rounded times",
                              time.name(), distinct));
  }
}

void warn_once_if_weak(Estimate& estimate, const std::string& why) {
  const bool warned = std::ranges::any_of(
      estimate.warnings, [](const auto& warning) { return warning.code == "weakly_identified"; });
  if (warned || std::isnan(estimate.value)) return;
  estimate.warn(
      "weakly_identified",
      why + ", so the estimate rests on the model's shape and its interval may be too narrow");
}

/// Where both events fall between the same visits, only the model orders the gaps.
void warn_if_gaps_unseen(Estimate& estimate, const Times& first, const Times& second) {
  constexpr double kMostUnseen = 0.12;
  double unseen = 0;
  for (std::size_t i = 0; i < first.size(); ++i) {
    unseen += second.right()[i] < kInfinity && second.left()[i] < first.right()[i] ? 1 : 0;
  }
  const double share = unseen / static_cast<double>(first.size());
  estimate.note("overlapping_intervals_share", share);
  if (share <= kMostUnseen) return;
  warn_once_if_weak(estimate, fmt::format("{:.0f}% of subjects have both events in overlapping "
                                          "intervals",
                                          100 * share));
}

/// A ridge much narrower than the intervals has a width that only the model can supply.
void warn_if_unresolved(Estimate& estimate, const Margin& x, const Margin& y) {
  constexpr double kWidest = 3;
  // Open intervals are long, but their one end still places them beside a moderate ridge.
  constexpr double kLongestCounted = 1.5;
  const double correlation = estimate.measure == CENSTAU_MEASURE_RHO
                                 ? 2 * std::sin(std::numbers::pi / 6 * estimate.value)
                                 : std::sin(std::numbers::pi / 2 * estimate.value);
  const double ratio = std::min({x.median_width(), y.median_width(), kLongestCounted}) /
                       std::sqrt(1 - correlation * correlation);
  if (!std::isfinite(ratio)) return;
  estimate.note("interval_to_spread", ratio);
  if (ratio <= kWidest) return;
  warn_once_if_weak(estimate,
                    fmt::format("a typical interval is at least {:.1f} times the standard "
                                "deviation of one time given the other",
                                ratio));
}

}  // namespace

SmoothEstimate fit_density(const Sample& sample, TimePair pair, const Context& context) {
  if (context.options.design == CENSTAU_DESIGN_SERIAL)
    return fit_gap_density(sample, pair, context);
  return fit_pair(sample, pair,
                  std::make_shared<const Margins>(sample, std::span(&pair, 1), context), context);
}

void estimate_smooth(const Batch& batch, const Context& context) {
  const Sample& sample = batch.sample;
  const bool serial = context.options.design == CENSTAU_DESIGN_SERIAL;
  std::shared_ptr<const Margins> margins;
  if (!serial) {
    total_batch(batch, context, false,
                [&](std::size_t p, const PairSums&, const SampleTotals& totals) {
                  note_bounds(*batch.estimates[p], totals);
                });
    margins = std::make_shared<const Margins>(sample, batch.pairs, context);
  }
  context.workers.for_each(batch.pairs.size(), [&](std::size_t p) {
    Estimate& estimate = *batch.estimates[p];
    const TimePair pair = batch.pairs[p];
    const Times& x = sample.times[pair.x];
    const Times& y = sample.times[pair.y];
    estimate.backend = CENSTAU_BACKEND_CPU;
    if (estimate.measure == CENSTAU_MEASURE_RHO) {
      estimate.estimand.replace(0, std::strlen("Kendall's tau"), "Spearman's rho");
    }
    if (serial) {
      if (!check_second_events(estimate, x, y)) return;
      fit_gap_density(sample, pair, context).report(estimate);
      warn_if_gaps_unseen(estimate, x, y);
    } else if (check_comparable(estimate, x, y)) {
      report_margin(estimate, margins->x(pair), x);
      report_margin(estimate, margins->y(pair), y);
      fit_pair(sample, pair, margins, context).report(estimate);
      warn_if_unresolved(estimate, margins->x(pair), margins->y(pair));
    }
  });
}

std::vector<double> replicate_smooth(const Sample& sample, TimePair pair,
                                     const Replicates& replicates, const Context& context) {
  return fit_density(sample, pair, context).resample(replicates);
}

}  // namespace censtau::core
