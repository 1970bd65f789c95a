#include "core/analysis/analysis.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/analysis/designs.hpp"
#include "core/analysis/method.hpp"
#include "core/analysis/subsets.hpp"
#include "core/backend/engine.hpp"
#include "core/backend/shared/philox.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

// With fewer, the spread between clusters is itself too uncertain to trust.
constexpr std::size_t kFewClusters = 20;

/// A request with everything settled that the caller left open.
class Job {
 public:
  Job(const Cohort& given, std::span<const TimePair> asked, const censtau_options& requested)
      : options(requested), pairs(asked.begin(), asked.end()), given_(given) {
    for (const TimePair pair : pairs) {
      given.require_time(pair.x);
      given.require_time(pair.y);
    }
    if (given.subjects < 2) {
      throw Failure(CENSTAU_INVALID_DATA,
                    fmt::format("an association needs at least 2 subjects, and the data has {}",
                                given.subjects));
    }
    if (!given.probabilities.empty()) check_probabilities();
    method = &choose_method(options, given.times, pairs);
    options.method = method->method;
    if (options.se == CENSTAU_SE_AUTO) options.se = method->default_se;
    if (options.replicates == 0) {
      options.replicates = options.method == CENSTAU_METHOD_KM_FOREST ? 200 : 2000;
    }
    require_argument(options.se != CENSTAU_SE_DELTA || method->default_se == CENSTAU_SE_DELTA,
                     "delta-method errors need the method 'smooth'");
    require_argument(
        options.censoring == CENSTAU_CENSORING_AUTO ||
            (options.design == CENSTAU_DESIGN_PARALLEL && options.method == CENSTAU_METHOD_IPCW),
        "the kind of censoring matters only to 'ipcw' in the parallel design");
    if (options.design != CENSTAU_DESIGN_PARALLEL) prepare();
  }

  [[nodiscard]] const Cohort& cohort() const { return prepared_ ? *prepared_ : given_; }

  censtau_options options;
  std::vector<TimePair> pairs;
  const Method* method;

 private:
  void check_probabilities() {
    if (options.method == CENSTAU_METHOD_AUTO) options.method = CENSTAU_METHOD_KM;
    require_argument(
        options.design == CENSTAU_DESIGN_SERIAL && options.method == CENSTAU_METHOD_KM &&
            pairs.size() == 1,
        "probabilities need one pair of times, the design 'serial' and the method 'km'");
    for (std::size_t i = 0; i < given_.subjects; ++i) {
      if (std::isnan(given_.probabilities[i]) && given_.times[pairs[0].x].is_exact(i)) {
        reject_row(i, given_.probabilities_name,
                   "a subject with a first event needs a probability");
      }
    }
  }

  /// Gives each pair times of its own, as the design needs them.
  void prepare() {
    prepared_.emplace(given_).times.clear();
    for (TimePair& pair : pairs) {
      auto [x, y] = prepare_pair(given_.times[pair.x], given_.times[pair.y], options);
      pair = {prepared_->times.size(), prepared_->times.size() + 1};
      prepared_->times.insert(prepared_->times.end(), {std::move(x), std::move(y)});
    }
  }

  const Cohort& given_;
  std::optional<Cohort> prepared_;
};

Workload workload(const Cohort& cohort, std::size_t pairs, const Method& method,
                  std::size_t replicates) {
  if (method.method == CENSTAU_METHOD_SMOOTH) return {};
  return {cohort.subjects, pairs, replicates};
}

void describe(Estimate& estimate, const Sample& sample, TimePair pair, std::size_t omitted,
              const Method& method, const Context& context) {
  estimate.x = sample.times[pair.x].name();
  estimate.y = sample.times[pair.y].name();
  estimate.estimand = method.estimand;
  estimate.design = method.design;
  estimate.method = method.method;
  estimate.measure = static_cast<censtau_measure>(context.options.measure);
  estimate.se_method = static_cast<censtau_se>(context.options.se);
  estimate.backend = context.backend.kind();
  estimate.level = context.options.level;
  estimate.n = sample.size;
  estimate.n_omitted = omitted;
  estimate.censoring_x = sample.times[pair.x].censoring();
  estimate.censoring_y = sample.times[pair.y].censoring();
  if (omitted > 0) {
    estimate.warn("subjects_omitted",
                  fmt::format("{} of {} subjects are left out, for a missing time or a weight of 0",
                              omitted, omitted + sample.size));
  }
  if (method.design == CENSTAU_DESIGN_PARALLEL) {
    warn_if_ordered(estimate, sample.times[pair.x], sample.times[pair.y]);
  }
  if (sample.size < 2) {
    estimate.warn(
        "too_few_subjects",
        fmt::format("an association needs at least 2 subjects, and there are {}", sample.size));
  } else if (!sample.clusters.empty()) {
    estimate.note("clusters", static_cast<double>(sample.cluster_count));
    if (sample.cluster_count < kFewClusters) {
      estimate.warn("few_clusters",
                    fmt::format("with only {} clusters, the interval and p-value are rough at best",
                                sample.cluster_count));
    }
  }
}

}  // namespace

std::vector<Estimate> analyse(const Cohort& given, std::span<const TimePair> asked,
                              const censtau_options& requested,
                              const censtau_execution& execution) {
  const Job job(given, asked, requested);
  const Cohort& cohort = job.cohort();
  const std::vector<TimePair>& pairs = job.pairs;
  const censtau_options& options = job.options;
  const Method& method = *job.method;
  const std::size_t replicates = options.se == CENSTAU_SE_BOOTSTRAP ? options.replicates : 0;
  Engine engine(execution, workload(cohort, pairs.size(), method, replicates));
  const Subsets subsets(cohort, pairs);
  std::vector<Estimate> estimates(subsets.groups() * pairs.size());
  const Context context{options, *engine.backend, engine.workers, engine.simd,
                        1 / static_cast<double>(estimates.size())};

  engine.workers.for_each(subsets.size(), [&](std::size_t s) {
    const Subset subset = subsets.make(s);
    std::vector<Estimate*> places;
    for (std::size_t p = 0; p < subset.pairs.size(); ++p) {
      Estimate& estimate = estimates[subset.group * pairs.size() + subset.positions[p]];
      if (!cohort.groups.empty()) estimate.group = cohort.group_labels[subset.group];
      describe(estimate, subset.sample, subset.pairs[p], subset.omitted, method, context);
      places.push_back(&estimate);
    }
    if (subset.sample.size >= 2) method.estimate({subset.sample, subset.pairs, places}, context);
  });
  return estimates;
}

std::vector<double> bootstrap_range(const Cohort& cohort, TimePair pair,
                                    const censtau_options& requested,
                                    const censtau_execution& execution, std::uint64_t first,
                                    std::size_t count) {
  constexpr std::uint64_t kReplicateLimit = shared::kObservedReplicate;
  require_argument(cohort.groups.empty(), "replicates need data without groups");
  require_argument(first <= kReplicateLimit && count <= kReplicateLimit - first,
                   "replicates are numbered below 2^48 - 1");
  const Job job(cohort, {&pair, 1}, requested);
  const censtau_options& options = job.options;
  const Method& method = *job.method;
  Engine engine(execution, workload(cohort, 1, method, count));
  const Subset subset = Subsets(job.cohort(), job.pairs).make(0);
  if (subset.sample.size < 2) {
    throw Failure(CENSTAU_INVALID_DATA, "fewer than 2 subjects have both times");
  }
  return method.replicate(subset.sample, subset.pairs.front(),
                          {Replicates::kBootstrap, options.seed, first, count},
                          {options, *engine.backend, engine.workers, engine.simd, 1});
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
