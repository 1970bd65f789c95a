#include "core/analysis/analysis.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/analysis/job.hpp"
#include "core/analysis/ordered_times.hpp"
#include "core/backend/engine.hpp"
#include "core/backend/shared/philox.hpp"
#include "core/inference/intervals.hpp"
#include "core/model/subsets.hpp"
#include "core/npmle/delayed_entry.hpp"
#include "core/npmle/distribution.hpp"
#include "core/regression/adjusted.hpp"
#include "core/smooth/local.hpp"
#include "core/support/failure.hpp"
#include "core/support/memory.hpp"
#include "core/weighting/truncated.hpp"

namespace censtau::core {
namespace {

Workload workload(const Cohort& cohort, std::size_t pairs, const Method& method,
                  std::size_t replicates) {
  if (method.method == CENSTAU_METHOD_SMOOTH) return {};
  return {cohort.subjects, pairs, replicates};
}

void describe(Estimate& estimate, const Sample& sample, TimePair pair, const Method& method,
              const Context& context) {
  estimate.estimand = method.estimand;
  estimate.design = method.design;
  estimate.method = method.method;
  estimate.measure = static_cast<censtau_measure>(context.options.measure);
  estimate.se_method = static_cast<censtau_se>(context.options.se);
  estimate.backend = context.backend.kind();
  estimate.level = context.options.level;
  if (method.design == CENSTAU_DESIGN_PARALLEL)
    warn_if_ordered(estimate, sample.times[pair.x], sample.times[pair.y]);
}

bool has_replicates(const Job& job) {
  return job.method->replicate != nullptr && job.options.adjust == CENSTAU_ADJUST_NONE;
}

censtau_plan plan_of(const Job& job) {
  const Cohort& cohort = job.cohort();
  return {
      0, job.pairs.size() * (cohort.groups.empty() ? 1 : cohort.group_labels.size()),
      job.options.se == CENSTAU_SE_BOOTSTRAP && has_replicates(job) ? job.options.replicates : 0};
}

/// Each is kept, and copied once to be sorted or handed out.
void require_replicates_fit(std::size_t replicates, std::size_t estimates) {
  require_memory(
      2.0 * sizeof(double) * static_cast<double>(replicates) * static_cast<double>(estimates),
      fmt::format("{} replicates", replicates));
}

}  // namespace

censtau_plan plan_analysis(const Cohort& cohort, std::span<const TimePair> pairs,
                           const censtau_options& options) {
  const censtau_plan plan = plan_of(Job(cohort, pairs, options));
  require_replicates_fit(plan.replicates, plan.cells);
  return plan;
}

std::vector<Estimate> analyse(const Cohort& given, std::span<const TimePair> asked,
                              const censtau_options& requested, const censtau_execution& execution,
                              const Piece& piece) {
  const Job job(given, asked, requested);
  const Cohort& cohort = job.cohort();
  const std::vector<TimePair>& pairs = job.pairs;
  const censtau_options& options = job.options;
  const Method& method = *job.method;
  const std::size_t replicates =
      (options.se == CENSTAU_SE_BOOTSTRAP ? options.replicates : 0) *
      (options.method == CENSTAU_METHOD_IMPUTED ? options.imputations : 1);
  const censtau_plan plan = plan_of(job);
  const std::size_t count = piece.count.value_or(plan.cells);
  require_argument(piece.first <= plan.cells && count <= plan.cells - piece.first,
                   fmt::format("the matrix has only {} cells", plan.cells));
  require_argument(piece.replicates.empty() || piece.replicates.size() == plan.replicates * count,
                   fmt::format("these options take {} replicates, not {}", plan.replicates * count,
                               piece.replicates.size()));
  require_replicates_fit(replicates, count);
  Engine engine(execution, workload(cohort, std::min(count, pairs.size()), method,
                                    piece.replicates.empty() ? replicates : 0));
  Subsets subsets(cohort, pairs);
  subsets.keep(piece.first, count);
  std::vector<Estimate> estimates(count);

  engine.workers.for_each(subsets.size(), [&](std::size_t s) {
    const Subset subset = subsets.make(s);
    Context context{options, *engine.backend, engine.workers, engine.simd,
                    1 / static_cast<double>(count)};
    if (!piece.replicates.empty())
      context.given_replicates = piece.replicates.subspan(subset.group * replicates, replicates);
    std::vector<Estimate*> places;
    for (std::size_t p = 0; p < subset.pairs.size(); ++p) {
      Estimate& estimate =
          estimates[subset.group * pairs.size() + subset.positions[p] - piece.first];
      describe_sample(estimate, cohort, subset, subset.pairs[p]);
      describe(estimate, subset.sample, subset.pairs[p], method, context);
      estimate.add_warnings(job.findings);
      places.push_back(&estimate);
    }
    if (subset.sample.size < 2) return;
    const Batch batch{subset.sample, subset.pairs, places};
    options.adjust != CENSTAU_ADJUST_NONE ? estimate_adjusted(method, batch, context)
                                          : method.estimate(batch, context);
    for (Estimate* estimate : places) warn_if_test_and_interval_differ(*estimate);
  });
  return estimates;
}

std::vector<double> bootstrap_range(const Cohort& cohort, TimePair pair,
                                    const censtau_options& requested,
                                    const censtau_execution& execution, std::uint64_t first,
                                    std::size_t count) {
  constexpr std::uint64_t kReplicateLimit = shared::kObservedReplicate;
  require_argument(first <= kReplicateLimit && count <= kReplicateLimit - first,
                   "replicates are numbered below 2^48 - 1");
  const Job job(cohort, {&pair, 1}, requested);
  const censtau_options& options = job.options;
  const Method& method = *job.method;
  if (!has_replicates(job)) {
    throw Failure(CENSTAU_UNSUPPORTED,
                  "imputed and adjusted estimates have no single bootstrap distribution");
  }
  Engine engine(execution, workload(cohort, 1, method, count));
  const Subsets subsets(job.cohort(), job.pairs);
  require_replicates_fit(count, subsets.groups());
  const Context context{options, *engine.backend, engine.workers, engine.simd,
                        1 / static_cast<double>(subsets.groups())};
  std::vector<double> estimates(subsets.groups() * count, kUndefined);
  engine.workers.for_each(subsets.size(), [&](std::size_t s) {
    const Subset subset = subsets.make(s);
    if (subset.sample.size < 2) return;
    std::ranges::copy(
        method.replicate(subset.sample, subset.pairs.front(),
                         {Replicates::kBootstrap, options.seed, first, count}, context),
        estimates.data() + subset.group * count);
  });
  return estimates;
}

Frame distribution(const Cohort& cohort, TimePair pair, const censtau_options& requested,
                   const censtau_execution& execution) {
  require_argument(cohort.groups.empty(), "the NPMLE needs data without groups");
  if (requested.design == CENSTAU_DESIGN_SEMICOMPETING) {
    throw Failure(CENSTAU_UNSUPPORTED,
                  "semi-competing risks have no NPMLE, since the terminal event censors the other "
                  "informatively; give the terminal time alone for its own distribution");
  }
  const bool delayed = requested.design == CENSTAU_DESIGN_TRUNCATED;
  if (delayed) {
    cohort.require_time(std::max(pair.x, pair.y));
    const std::string objection = needs_exact_entry(cohort.times[pair.x], cohort.times[pair.y]);
    if (!objection.empty())
      throw Failure(CENSTAU_INVALID_DATA, "the curve under delayed entry " + objection);
  }
  censtau_options options = requested;
  options.method = delayed ? CENSTAU_METHOD_CONDITIONAL : CENSTAU_METHOD_IMPUTED;
  const Job job(cohort, {&pair, 1}, options);
  Engine engine(execution, {});
  const Subset subset = Subsets(job.cohort(), job.pairs).make(0);
  if (subset.sample.size == 0)
    throw Failure(CENSTAU_INVALID_DATA, "every subject has a missing time");
  Frame frame = delayed ? survival_with_delayed_entry(subset.sample, subset.pairs.front())
                        : estimate_distribution(
                              subset.sample, subset.pairs.front(),
                              {job.options, *engine.backend, engine.workers, engine.simd, 1});
  frame.note("n", static_cast<double>(subset.sample.size));
  warn_if_omitted(frame, subset);
  frame.add_warnings(job.findings);
  if (!cohort.clusters.empty())
    frame.warn("option_ignored", "the NPMLE has no standard errors, so it ignores the clusters");
  return frame;
}

Frame local_measures(const Cohort& cohort, TimePair pair, std::span<const double> at_x,
                     std::span<const double> at_y, const censtau_options& requested,
                     const censtau_execution& execution) {
  for (std::size_t p = 0; p < at_x.size(); ++p)
    require_argument(std::isfinite(at_x[p] + at_y[p]), "a point is not finite");
  constexpr double kBytesAPoint = 400;
  require_memory(kBytesAPoint * static_cast<double>(at_x.size() * (cohort.group_labels.size() + 1)),
                 fmt::format("{} points", at_x.size()));
  censtau_options options = requested;
  require_argument(
      (options.method == CENSTAU_METHOD_AUTO || options.method == CENSTAU_METHOD_SMOOTH) &&
          (options.se == CENSTAU_SE_AUTO || options.se == CENSTAU_SE_DELTA) &&
          options.adjust == CENSTAU_ADJUST_NONE,
      "local measures come from the unadjusted smooth fit, with delta-method errors");
  options.method = CENSTAU_METHOD_SMOOTH;
  const Job job(cohort, {&pair, 1}, options);
  Engine engine(execution, {});
  const Subsets subsets(job.cohort(), job.pairs);
  Frame frame;
  for (std::size_t s = 0; s < subsets.size(); ++s) {
    const Subset subset = subsets.make(s);
    const TimePair own = subset.pairs.front();
    Estimate findings;
    describe_sample(findings, cohort, subset, own);
    if (options.design == CENSTAU_DESIGN_PARALLEL)
      warn_if_ordered(findings, subset.sample.times[own.x], subset.sample.times[own.y]);
    add_local_measures(frame, findings, subset.sample, own, at_x, at_y,
                       {job.options, *engine.backend, engine.workers, engine.simd, 0});
    engine.workers.advance(1 / static_cast<double>(subsets.size()));
  }
  frame.add_warnings(job.findings);
  return frame;
}

void score_tile(const Cohort& cohort, TimePair pair, const censtau_execution& execution,
                const Tile& tile, std::int8_t* scores) {
  cohort.require_time(pair.x);
  cohort.require_time(pair.y);
  const std::size_t n = cohort.subjects;
  require_argument(tile.rows <= n && tile.first_row <= n - tile.rows && tile.columns <= n &&
                       tile.first_column <= n - tile.columns,
                   fmt::format("the tile reaches outside the {0} x {0} matrix", n));
  const std::size_t size = tile.rows * tile.columns;
  require_argument(scores != nullptr || size == 0, "'scores' is null");
  // Copying the scores back from a GPU takes as long as the CPU needs to compute them.
  const Engine engine(execution, {});
  engine.backend->pair_scores(cohort.times[pair.x], cohort.times[pair.y], tile, {scores, size});
}

}  // namespace censtau::core
