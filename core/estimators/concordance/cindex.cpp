#include "core/estimators/concordance/cindex.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/backend/engine.hpp"
#include "core/data/follow_up.hpp"
#include "core/estimators/concordance/bootstrap.hpp"
#include "core/estimators/concordance/inference.hpp"
#include "core/estimators/concordance/scored_cohort.hpp"
#include "core/estimators/concordance/visits.hpp"
#include "core/inference/intervals.hpp"
#include "core/model/progress.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core::concordance {
namespace {

/// The covariances cost the square of the number of scores, so more have them only for contrasts.
constexpr std::size_t kMostScoresWithCovariance = 20;

double sum_of_squares(std::span<const double> values) {
  return std::transform_reduce(values.begin(), values.end(), values.begin(), 0.0);
}

std::string estimand_of(const FollowUp& follow_up, const Options& options) {
  std::string text =
      fmt::format("{}, the chance that the {} score has the earlier event",
                  options[kWeighting] == PairWeighting::kUno ? "Uno's C" : "Harrell's C",
                  options[kHigherIsLater] ? "lower" : "higher");
  if (!follow_up.competing.empty())
    text += fmt::format(" of the cause in '{}'", follow_up.time.name());
  if (!right_censored(follow_up.time)) text += ", among the pairs whose order is known";
  if (!follow_up.strata.empty()) text += ", within strata";
  if (follow_up.window.low > -kInfinity) text += fmt::format(", from {:g}", follow_up.window.low);
  if (follow_up.window.high < kInfinity) text += fmt::format(", up to {:g}", follow_up.window.high);
  return text;
}

/// The scores that one group's subjects all have, with what they share.
class ScoredSample {
 public:
  ScoredSample(const ScoredSubset& subset, const Context& context)
      : subset_(subset),
        sample_(subset.subset.sample),
        context_(context),
        pairs_(subset.follow_up(), context.options[kWeighting] == PairWeighting::kUno),
        effective_events_(pairs_.total > 0 ? effective_events(pairs_) : 0),
        untied_variance_(permutation_variance(pairs_, {})) {
    if (pairs_.total > 0 && !is_one_sided(sample_.times[0]) && subset.follow_up().entry.empty())
      visits_.emplace(sample_, pairs_.risk, context.without_progress(context.options));
  }

  /// Fills in the estimates of the subset's scores, and any influence values that are kept.
  void estimate(std::span<Estimate> estimates, std::span<Buffer<double>> influences) {
    const Estimate blank = describe();
    std::vector<const double*> columns;
    for (const std::size_t s : subset_.scores) {
      estimates[s] = blank;
      subset_.name_score(estimates[s], s);
      columns.push_back(subset_.cohort.scores[s].values.data());
    }
    if (pairs_.total == 0) return context_.workers.advance(context_.share);
    const bool resamples = blank.se_method == CENSTAU_SE_BOOTSTRAP;
    const Context score_context = stage_of(context_, 1 / static_cast<double>(columns.size()));
    context_.backend.score_sums({pairs_.pairs, columns, subset_.score_rows()},
                                [&](std::size_t k, std::span<const shared::ScoreSums> sums) {
                                  const std::size_t s = subset_.scores[k];
                                  Buffer<double> influence =
                                      estimate_from_sums(estimates[s], s, sums);
                                  if (!influences.empty()) influences[s] = std::move(influence);
                                  if (!resamples) context_.workers.advance(score_context.share);
                                });
    for (const std::size_t s : subset_.scores) {
      if (resamples) resample(estimates[s], s, score_context);
    }
  }

 private:
  [[nodiscard]] double degrees() const {
    return sample_.clusters.empty() ? kInfinity : static_cast<double>(sample_.units() - 1);
  }

  [[nodiscard]] Estimate describe() const {
    const Options& options = context_.options;
    Estimate estimate = subset_.described();
    estimate.estimand = estimand_of(subset_.follow_up(), options);
    estimate.method =
        options[kWeighting] == PairWeighting::kUno ? CENSTAU_METHOD_UNO : CENSTAU_METHOD_HARRELL;
    estimate.measure = CENSTAU_MEASURE_CONCORDANCE;
    estimate.se_method = options[kSe] == CENSTAU_SE_AUTO ? CENSTAU_SE_INFLUENCE : options[kSe];
    estimate.level = options[kLevel];
    estimate.note("events", static_cast<double>(pairs_.cases));
    if (!subset_.follow_up().entry.empty() && !right_censored(sample_.times[0])) {
      estimate.warn("wide_intervals",
                    "a subject can enter during the interval in which another's event lies",
                    "C and its p-value are biased for a score that goes with the entry",
                    "compare subjects who entered at like times, with {--strata}");
    }
    if (pairs_.weightless_cases > 0) warn_of_weightless_cases(estimate);
    if (pairs_.total == 0) {
      if (sample_.size > 1)
        estimate.warn("no_comparable_pairs",
                      pairs_.cases == 0 && subset_.window.high < kInfinity
                          ? "no event comes by the horizon"
                          : "no event is seen while another subject is at risk");
      return estimate;
    }
    estimate.note("effective_events", effective_events_);
    if (effective_events_ >= thresholds::kFewEffectiveEvents) return estimate;
    const bool has_few_cases =
        static_cast<double>(pairs_.cases) < 4 * thresholds::kFewEffectiveEvents;
    if (has_few_cases || pairs_.censoring_weights.empty()) {
      estimate.warn("few_events",
                    {"the pairs rest on the equivalent of {:.1f} events", effective_events_},
                    "the interval and the p-value are rough");
    } else {
      estimate.warn("large_weight",
                    {"Uno's weights leave the equivalent of {:.1f} of the {} events",
                     effective_events_, pairs_.cases},
                    "the estimate is unstable",
                    "keep to times when many are at risk, with {--horizon} or {--within}");
    }
    return estimate;
  }

  void warn_of_weightless_cases(Estimate& estimate) const {
    if (subset_.follow_up().training.empty()) {
      estimate.warn("small_risk_set",
                    {"everyone at risk at an early time has the event, so Uno's weights are 0 for "
                     "{} later events",
                     pairs_.weightless_cases},
                    "C is of the earlier events alone", "start later, with {--within}");
    } else {
      estimate.warn("window_not_reached",
                    {"{} events come when no training row is at risk, and have no weight",
                     pairs_.weightless_cases},
                    "C is of the other events alone", "stop earlier, with {--horizon}");
    }
  }

  [[nodiscard]] std::function<double(std::uint32_t)> score_of(std::size_t s) const {
    return [values = subset_.cohort.scores[s].values, rows = subset_.score_rows()](
               std::uint32_t i) { return values[rows.empty() ? i : rows[i]]; };
  }

  /// Sets all but the bootstrap's figures, and returns each unit's influence on C.
  Buffer<double> estimate_from_sums(Estimate& estimate, std::size_t s,
                                    std::span<const shared::ScoreSums> sums) const {
    Buffer<double> influence(sample_.size);
    ScoreTotals totals = pairs_.add_up(sums, influence);
    const double unreversed_d = (totals.concordant - totals.discordant) / pairs_.total;
    const double direction = context_.options[kHigherIsLater] ? -1 : 1;
    if (direction < 0) std::swap(totals.concordant, totals.discordant);
    const double untied = totals.concordant + totals.discordant;
    estimate.value = (totals.concordant + totals.tied / 2) / (untied + totals.tied);
    note_counts(estimate, totals);
    // The design effect is taken at D = 0, before the terms are centred. If the few events share
    // one value of the score, their centred terms are nearly 0, and the ratio would collapse.
    const double squares = sample_.clusters.empty() ? 0 : sum_of_squares(influence);
    const double design_effect =
        squares > 0 ? sum_of_squares(by_unit(influence, sample_)) / squares : 1;
    const double factor = direction / (2 * pairs_.total);
    for (std::size_t i = 0; i < sample_.size; ++i)
      influence[i] = factor * (influence[i] - unreversed_d * pairs_.mass[i]);
    influence = by_unit(std::move(influence), sample_);
    if (untied == 0) {
      if (estimate.se_method != CENSTAU_SE_NONE) estimate.se = 0;
      estimate.warn(kConstantScore, "the score is tied in every comparable pair",
                    "C is 0.5 by definition, and has no interval or test");
      return influence;
    }
    if (sample_.units() < 2) {
      estimate.warn("se_undefined", "a standard error or a test needs at least 2 clusters");
      return influence;
    }

    const double variance = sum_of_squares(influence);
    // With fewer ties than this, they change the variance by under 0.1%.
    const bool has_ties = totals.tied > 0.01 * pairs_.total;
    const double null_variance =
        design_effect * (has_ties ? permutation_variance(pairs_, score_of(s)) : untied_variance_);
    estimate.p_value = two_sided_p(
        (estimate.value - 0.5) / std::sqrt(std::max(variance, null_variance)), degrees());
    if (visits_) check_visits(estimate, s);
    if (estimate.se_method == CENSTAU_SE_INFLUENCE)
      set_concordance_interval(estimate, std::sqrt(variance), effective_events_, degrees());
    if (estimate.value < thresholds::kReversedConcordance &&
        estimate.p_value < 1 - estimate.level) {
      estimate.warn(kScoreReversed,
                    {"C is well under 0.5: a higher score goes with {} event",
                     direction > 0 ? "a later" : "an earlier"},
                    {},
                    direction > 0 ? Phrase("if it is meant to, give {--higher_is_later}")
                                  : Phrase("if it is meant to, leave out {--higher_is_later}"));
    }
    return influence;
  }

  void check_visits(Estimate& estimate, std::size_t s) const {
    const VisitCheck::Verdict verdict = visits_->judge(score_of(s));
    estimate.p_value = std::max(estimate.p_value, verdict.p_value);
    if (!verdict.is_biased) return;
    estimate.warn("wide_intervals", "the visits seem to go with the score",
                  "C is biased, though its p-value is valid",
                  "compare subjects who had like visits, with {--strata}");
  }

  void note_counts(Estimate& estimate, const ScoreTotals& totals) const {
    estimate.note("somers_d", 2 * estimate.value - 1);
    estimate.note("concordant", totals.concordant);
    estimate.note("discordant", totals.discordant);
    estimate.note("tied", totals.tied);
    if (!subset_.follow_up().weights.empty() || !pairs_.censoring_weights.empty()) return;
    const auto count = [](double pairs) { return static_cast<std::uint64_t>(pairs); };
    estimate.pairs = {count(totals.concordant), count(totals.discordant), count(totals.tied),
                      std::uint64_t{estimate.n} * (estimate.n - 1) / 2 - count(pairs_.total)};
  }

  /// The replicates give the standard error. The interval is the influence function's with that
  /// error, since percentiles cover poorly where few events have a score's rarer value.
  void resample(Estimate& estimate, std::size_t s, const Context& context) const {
    if (std::isnan(estimate.p_value)) return context.workers.advance(context.share);
    apply_bootstrap(estimate, context, [&](const Replicates& replicates) {
      std::vector<double> values =
          resampled_concordance(pairs_, sample_, score_of(s), replicates, context);
      for (double& value : values) value = context.options[kHigherIsLater] ? 1 - value : value;
      return values;
    });
    if (!std::isnan(estimate.ci_low))
      set_concordance_interval(estimate, estimate.se, effective_events_, degrees());
  }

  const ScoredSubset& subset_;
  const Sample& sample_;
  const Context& context_;
  WeightedPairs pairs_;
  double effective_events_;
  double untied_variance_;
  std::optional<VisitCheck> visits_;
};

/// The covariance of two bootstraps, over the replicates in which both are defined.
double covariance_of(std::span<const double> first, std::span<const double> second) {
  double count = 0;
  double first_mean = 0;
  double second_mean = 0;
  double products = 0;
  for (std::size_t r = 0; r < std::min(first.size(), second.size()); ++r) {
    if (std::isnan(first[r] + second[r])) continue;
    const double deviation = first[r] - first_mean;
    first_mean += deviation / ++count;
    second_mean += (second[r] - second_mean) / count;
    products += deviation * (second[r] - second_mean);
  }
  return count > 1 ? products / (count - 1) : kUndefined;
}

/// Two scores have a covariance if they have the same subjects.
void set_covariances(std::span<Estimate> estimates, std::span<const std::size_t> scores,
                     std::span<const Buffer<double>> influences, Workers& workers) {
  workers.for_each(scores.size(), [&](std::size_t k) {
    const std::size_t a = scores[k];
    estimates[a].covariance.assign(estimates.size(), kUndefined);
    for (const std::size_t b : scores) {
      if (std::isnan(estimates[a].se + estimates[b].se)) continue;
      estimates[a].covariance[b] =
          estimates[a].se * estimates[b].se == 0 ? 0
          : estimates[a].se_method == CENSTAU_SE_BOOTSTRAP
              ? covariance_of(estimates[a].replicates, estimates[b].replicates)
              : std::transform_reduce(influences[a].begin(), influences[a].end(),
                                      influences[b].begin(), 0.0);
    }
  });
}

}  // namespace

std::vector<Estimate> indices(const Request& request) {
  Options options = request.options;
  options.set(kReplicates, options[kCindexReplicates]);
  const ScoredCohort scored(request.cohort, request.times[0], options);
  const std::size_t scores = request.cohort.scores.size();
  const std::size_t groups = request.cohort.group_count();
  if (options[kContrasts]) require_contrastable(groups, scores, options);
  const bool keeps_covariance = options[kSe] != CENSTAU_SE_NONE &&
                                (scores <= kMostScoresWithCovariance || options[kContrasts]);

  Engine engine(request.execution);
  const Context context{options, *engine.backend, engine.workers, engine.simd,
                        1 / static_cast<double>(groups * scores)};
  std::vector<Estimate> estimates(groups * scores);
  engine.workers.for_each(groups * scored.batches(), [&](std::size_t task) {
    const ScoredSubset subset = scored.make(task / scored.batches(), task % scored.batches());
    const std::span group_estimates =
        std::span(estimates).subspan(subset.subset.group * scores, scores);
    std::vector<Buffer<double>> influences(keeps_covariance ? scores : 0);
    const Context subset_context = stage_of(context, static_cast<double>(subset.scores.size()));
    ScoredSample(subset, subset_context).estimate(group_estimates, influences);
    if (keeps_covariance)
      set_covariances(group_estimates, subset.scores, influences, engine.workers);
  });
  for (std::size_t g = 0; g < groups && options[kFdr] != FalseDiscovery::kNone; ++g)
    add_q_values(std::span(estimates).subspan(g * scores, scores), options[kFdr]);
  if (options[kContrasts]) mark_contrasted(estimates);
  note_backend(estimates, *engine.backend);
  return estimates;
}

}  // namespace censtau::core::concordance
