#include "core/weighting/weighted_estimator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/inference/intervals.hpp"
#include "core/pairs/pair_report.hpp"

namespace censtau::core {
namespace {

struct WeightSummary {
  double total = 0;
  double largest_share = 0;
  std::size_t subjects = 0;
};

WeightSummary summarise(const Rows& rows, std::span<const double> weights) {
  WeightSummary summary;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (weights[row] == 0) continue;
    const std::size_t begin = rows.starts[row];
    const std::size_t end = rows.starts[row + 1];
    // A row's members are in order of their sampling weights.
    const double heaviest =
        rows.weights.empty()
            ? 1 / static_cast<double>(end - begin)
            : rows.weights[end - 1] /
                  std::accumulate(rows.weights.data() + begin, rows.weights.data() + end, 0.0);
    summary.total += weights[row];
    summary.largest_share = std::max(summary.largest_share, weights[row] * heaviest);
    summary.subjects += end - begin;
  }
  summary.largest_share /= summary.total > 0 ? summary.total : 1;
  return summary;
}

}  // namespace

double weighted_ratio(double score, double usable, double noise) {
  return usable > noise ? std::clamp(score / usable, -1.0, 1.0) : kUndefined;
}

std::vector<Output> WeightedEstimator::add_sweeps(const std::vector<SweepSpec>& specs,
                                                  Workers& workers) {
  std::vector<SweepPlan> plans(specs.size());
  workers.for_each(specs.size(), [&](std::size_t s) {
    plans[s] = plan_dominance(specs[s].sources.collect(rows_.size()),
                              specs[s].targets.collect(rows_.size()));
  });
  std::vector<Output> outputs;
  for (const SweepSpec& spec : specs) {
    program_->total(spec.source);
    program_->total(spec.target);
  }
  for (std::size_t s = 0; s < specs.size(); ++s) {
    outputs.push_back(program_->sweep(specs[s].source, specs[s].target, std::move(plans[s])));
  }
  return outputs;
}

void WeightedEstimator::inspect(Column column, std::function<void(std::span<const double>)> look) {
  inspected_.emplace_back(column, std::move(look));
}

std::vector<double> WeightedEstimator::resample(const Replicates& replicates,
                                                const Context& context) const {
  return evaluate(steps_, replicates, context, [&](Outputs outputs) { return statistic(outputs); });
}

std::vector<double> WeightedEstimator::report_weights(Estimate& estimate, const Context& context) {
  const double sample_weight =
      rows_.weights.empty() ? static_cast<double>(rows_.subjects.size())
                            : std::accumulate(rows_.weights.begin(), rows_.weights.end(), 0.0);
  double beyond = 0;
  double largest_share = 0;
  bool dominant = false;
  for (const Watched& watched : watched_) {
    inspect(watched.weights, [&, whole = watched.shares ? 1 : sample_weight](auto weights) {
      const WeightSummary summary = summarise(rows_, weights);
      beyond = std::max(beyond, 1 - summary.total / whole);
      largest_share = std::max(largest_share, summary.largest_share);
      dominant = dominant ||
                 summary.largest_share > std::max(0.1, 3.0 / static_cast<double>(summary.subjects));
    });
  }
  std::vector<double> outputs = observe(steps_, context, std::exchange(inspected_, {}));
  estimate.note("mass_beyond_follow_up", beyond < 1e-9 ? 0 : beyond);
  estimate.note("largest_weight_share", largest_share);
  if (std::isnan(statistic(outputs))) return outputs;
  if (beyond > tolerable_mass_) {
    estimate.estimand += ", within follow-up";
    estimate.warn(
        "mass_beyond_follow_up",
        fmt::format("an estimated {:.0f}% of subjects have an event after follow-up ends, "
                    "so Kendall's tau is not identified; the estimate describes the pairs "
                    "that follow-up can order",
                    100 * beyond));
  }
  if (dominant) {
    estimate.warn("large_weight",
                  fmt::format("one subject carries {:.0f}% of the weight, so the estimate and its "
                              "interval are fragile",
                              100 * largest_share));
  }
  return outputs;
}

void WeightedEstimator::estimate(Estimate& estimate, const Context& context) {
  const std::vector<double> outputs = report_weights(estimate, context);
  estimate.value = statistic(outputs);
  describe(estimate, outputs);
  if (std::isnan(estimate.value)) return warn_no_comparable_pairs(estimate);
  apply_resampling(estimate, rows_.unit_count, context,
                   [&](const Replicates& replicates) { return resample(replicates, context); });
}

void estimate_weighted(const Batch& batch, const Context& context, MakeEstimator make,
                       CheckPair check) {
  context.workers.for_each(batch.pairs.size(), [&](std::size_t p) {
    const TimePair pair = batch.pairs[p];
    if (!check(*batch.estimates[p], batch.sample.times[pair.x], batch.sample.times[pair.y])) return;
    make(batch.sample, pair, context)->estimate(*batch.estimates[p], context);
  });
}

}  // namespace censtau::core
