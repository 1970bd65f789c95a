#include "core/estimators/smooth/smooth_method.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/estimators/pairs/pair_report.hpp"
#include "core/estimators/smooth/gap_density.hpp"
#include "core/estimators/smooth/identification.hpp"
#include "core/estimators/smooth/margin.hpp"
#include "core/estimators/smooth/smooth_estimate.hpp"
#include "core/estimators/weighting/gap_ipcw.hpp"
#include "core/inference/follow_up_support.hpp"
#include "core/model/progress.hpp"

namespace censtau::core {
namespace {

bool is_serial(const Context& context) { return context.options[kDesign] == CENSTAU_DESIGN_SERIAL; }

/// Observes the pairs and fits them. Gaps have no `margins`, and their quadrature takes about a
/// quarter of the time.
std::vector<SmoothFit> fit_pairs(const Sample& sample, std::span<const TimePair> pairs,
                                 const std::optional<Margins>& margins, MixtureBackend& backend,
                                 const Context& context) {
  const double observing = margins ? 0 : 0.25;
  std::vector<std::optional<Observations>> observed(pairs.size());
  context.workers.for_each(pairs.size(), [&](std::size_t p) {
    observed[p].emplace(margins ? margins->observe(pairs[p])
                                : observe_gaps(sample, pairs[p], stage_of(context, observing)));
  });
  std::vector<Observations> observations;
  for (std::optional<Observations>& pair : observed) observations.push_back(std::move(*pair));
  return fit_smooth(std::move(observations), backend, stage_of(context, 1 - observing));
}

SmoothFit fit_alone(const Sample& sample, TimePair pair, MixtureBackend& backend,
                    const Context& context) {
  std::optional<Margins> margins;
  if (!is_serial(context)) margins.emplace(sample, std::span(&pair, 1), context);
  return std::move(fit_pairs(sample, {&pair, 1}, margins, backend, context).front());
}

std::size_t refits_per_pair(const Sample& sample, const Options& options) {
  return options[kSe] == CENSTAU_SE_BOOTSTRAP   ? options[kReplicates]
         : options[kSe] == CENSTAU_SE_JACKKNIFE ? sample.size
                                                : 0;
}

/// Whether an estimate within a window that the caller did not ask for is worth reporting: the
/// window must order enough pairs, and atanh of the measure must have a small standard error.
bool orders_enough_pairs(const FittedMeasure& in_window) {
  return in_window.share_ordered >= thresholds::kLeastShareOrdered &&
         std::sqrt(in_window.variance.model_based) <
             thresholds::kLargestErrorInWindow * (1 - in_window.value * in_window.value);
}

/// Fills in pair p's estimate from its fit, and the same within a window if it is extrapolated.
void report(const Batch& batch, std::size_t p, const SmoothFit& fit, TauBounds bounds,
            MixtureBackend& backend, const Context& context) {
  Estimate& estimate = *batch.estimates[p];
  const Options& options = context.options;
  const Times& x = batch.sample.times[batch.pairs[p].x];
  const Times& y = batch.sample.times[batch.pairs[p].y];
  if (!fit.describe(estimate, options)) return;
  SmoothEstimator estimator(fit, backend);
  const FittedMeasure fitted = fit.evaluate(options, context.window());
  estimator.estimate(estimate, fitted,
                     estimate.measure == CENSTAU_MEASURE_TAU ? bounds : TauBounds(), context);
  if (std::isnan(estimate.value)) return;
  if (options[kSe] != CENSTAU_SE_NONE) estimator.test_independence(estimate);
  const bool allows_for_prior =
      !uses_difference_penalty(options) &&
      (options[kSe] == CENSTAU_SE_DELTA || options[kSe] == CENSTAU_SE_PROFILE);
  diagnose_fit(estimate, fit, fitted, x, y, options, allows_for_prior, batch.sample.frequencies);

  const Window window =
      estimate.beyond_follow_up && batch.supported_window ? batch.supported_window(p) : Window();
  if (window.is_whole()) return;
  estimate.in_window = std::make_shared<Estimate>(estimate.blank());
  const FittedMeasure in_window = fit.evaluate(options, window.for_measure(options[kMeasure]));
  if (!orders_enough_pairs(in_window)) return;
  estimate.in_window->se_method = options[kSe];
  const Options windowed = window.put_into(options);
  estimator.estimate(*estimate.in_window, in_window, {}, context.without_progress(windowed));
  // A serial window is chosen by the second time's follow-up, and may end before any first visit.
  if (is_serial(context))
    warn_if_not_reached(*estimate.in_window, x, y, windowed, batch.sample.frequencies);
  if (estimate.in_window->codes().find("window_not_reached") != std::string::npos) {
    *estimate.in_window = estimate.blank();
    return;
  }
  diagnose_fit(*estimate.in_window, fit, in_window, x, y, windowed, allows_for_prior,
               batch.sample.frequencies);
}

}  // namespace

SmoothFit fit_density(const Sample& sample, TimePair pair, const Context& context) {
  return fit_alone(sample, pair, context.backend.mixtures({sample.size}), context);
}

void estimate_smooth(const Batch& batch, const Context& context) {
  const Sample& sample = batch.sample;
  const bool serial = is_serial(context);
  std::optional<Margins> margins;
  if (!serial) margins.emplace(sample, batch.pairs, context);
  std::vector<TauBounds> bounds(batch.pairs.size());
  if (!serial && context.window().is_whole()) {
    total_batch(batch, context, false,
                [&](std::size_t p, const PairSums&, const SampleTotals& totals) {
                  bounds[p] = note_bounds(*batch.estimates[p], totals);
                });
  }
  std::vector<std::size_t> fitted;
  for (std::size_t p = 0; p < batch.pairs.size(); ++p) {
    const Times& x = sample.times[batch.pairs[p].x];
    const Times& y = sample.times[batch.pairs[p].y];
    if ((serial ? check_second_events : check_ordered)(*batch.estimates[p], x, y))
      fitted.push_back(p);
  }
  MixtureBackend& backend = context.backend.mixtures(
      {sample.size, fitted.size(), refits_per_pair(sample, context.options)});
  // The pairs are fitted in groups, to bound the memory that large samples take.
  constexpr std::size_t kMostSubjectsAtOnce = 1'000'000;
  const std::size_t at_once =
      std::clamp<std::size_t>(kMostSubjectsAtOnce / sample.size, 1, backend.fits_at_once());
  context.workers.for_each((fitted.size() + at_once - 1) / at_once, [&](std::size_t group) {
    const std::size_t first = group * at_once;
    const std::span group_pairs =
        std::span(fitted).subspan(first, std::min(at_once, fitted.size() - first));
    std::vector<TimePair> pairs;
    for (const std::size_t p : group_pairs) pairs.push_back(batch.pairs[p]);
    const double fitting = resamples(context.options) ? 0.01 : 0.95;
    const std::vector<SmoothFit> fits =
        fit_pairs(sample, pairs, margins, backend, stage_of(context, fitting));
    context.workers.for_each(group_pairs.size(), [&](std::size_t f) {
      report(batch, group_pairs[f], fits[f], bounds[group_pairs[f]], backend,
             stage_of(context, 1 - fitting));
    });
  });
}

std::vector<double> replicate_smooth(const Sample& sample, TimePair pair,
                                     const Replicates& replicates, const Context& context) {
  MixtureBackend& backend = context.backend.mixtures({sample.size, 1, replicates.count});
  const SmoothFit fit = fit_alone(sample, pair, backend, stage_of(context, 0));
  if (!fit.converged()) {
    std::vector<double> undefined(replicates.count, kUndefined);
    return undefined;
  }
  return SmoothEstimator(fit, backend)
      .resample(fit.measure(context.options, context.window()), replicates, context);
}

}  // namespace censtau::core
