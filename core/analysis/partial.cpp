#include "core/analysis/partial.hpp"

#include <deque>

#include "core/analysis/designs.hpp"
#include "core/analysis/job.hpp"
#include "core/analysis/table.hpp"
#include "core/estimators/pairs/censored_test.hpp"
#include "core/estimators/pairs/count_methods.hpp"
#include "core/estimators/pairs/pair_report.hpp"
#include "core/estimators/pairs/pair_scores.hpp"
#include "core/estimators/pairs/score_test.hpp"
#include "core/estimators/regression/adjusted.hpp"
#include "core/inference/intervals.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

constexpr std::array<TimePair, 3> kPairsOfThree{{{0, 1}, {0, 2}, {1, 2}}};

/// `tau` holds tau_xy, tau_xz and tau_yz. The result is undefined if tau_xz or tau_yz is 1 or -1 to
/// within rounding.
double partial_tau(const std::array<double, 3>& tau) {
  const double squared_denominator = (1 - tau[1] * tau[1]) * (1 - tau[2] * tau[2]);
  return squared_denominator > 1e-14
             ? std::clamp((tau[0] - tau[1] * tau[2]) / std::sqrt(squared_denominator), -1.0, 1.0)
             : kUndefined;
}

void estimate_partial(Estimate& estimate, const Sample& sample, const Context& context) {
  std::deque<PairScores> scores;
  for (const TimePair pair : kPairsOfThree)
    scores.emplace_back(sample, sample.times[pair.x], sample.times[pair.y], context);
  const auto taus = [&](auto totals_of) {
    std::array<double, 3> tau{};
    for (std::size_t p = 0; p < tau.size(); ++p)
      tau[p] = coefficient(estimate.method, totals_of(scores[p]), 1e-13 * scores[p].whole().all);
    return tau;
  };
  estimate.pairs = scores[0].counts();
  if (!check_comparable(estimate, sample.times[0], sample.times[1]) ||
      !check_ordered(estimate, sample.times[2], sample.times[2]))
    return;
  const std::array<double, 3> full_sample =
      taus([](const PairScores& pair_scores) { return pair_scores.whole(); });
  estimate.note("tau_xy", full_sample[0]);
  estimate.note("tau_xz", full_sample[1]);
  estimate.note("tau_yz", full_sample[2]);
  estimate.value = partial_tau(full_sample);
  if (std::isnan(estimate.value)) {
    return warn_no_comparable_pairs(
        estimate,
        {"{:time} has the order of another of the times, or none", sample.times[2].name()});
  }
  if (!std::ranges::all_of(sample.times, &Times::all_exact)) {
    estimate.warn("not_kendalls_tau", "censoring pulls each of the three taus towards 0",
                  {"some of what {:time} explains may remain", sample.times[2].name()});
  }
  estimate.warn(
      "test_undefined",
      {"partial tau is not 0 when {:time} explains all of the association", sample.times[2].name()},
      "it has no p-value, and an interval that leaves out 0 is no evidence of a further "
      "association",
      "naming it with {--adjust} gives a test");
  if (estimate.se_method == CENSTAU_SE_NONE) return;
  if (sample.units() > 1)
    warn_if_few_events(estimate, test_by_residuals(sample, context).few_events);
  // The jackknife drops a subject or cluster from all three taus at once, which allows for their
  // covariance.
  Buffer<double> leave_one_out(sample.units());
  for (std::size_t unit = 0; unit < leave_one_out.size(); ++unit)
    leave_one_out[unit] = partial_tau(
        taus([unit](const PairScores& pair_scores) { return pair_scores.without(unit); }));
  apply_jackknife(estimate, leave_one_out);
}

}  // namespace

std::vector<Estimate> analyse_partial(const Cohort& input, const Options& requested,
                                      const censtau_execution& execution) {
  Options options = requested;
  if (options[kMethod] == CENSTAU_METHOD_AUTO) options.set(kMethod, CENSTAU_METHOD_OAKES);
  require_argument(
      options[kMethod] == CENSTAU_METHOD_OAKES || options[kMethod] == CENSTAU_METHOD_KENDALL,
      "partial tau needs the method 'oakes' or 'kendall'");
  require_argument(options[kDesign] == CENSTAU_DESIGN_PARALLEL && !input.has_windows() &&
                       options[kMeasure] == CENSTAU_MEASURE_TAU && Window(options).is_whole() &&
                       !options[kExchangeable] && !options.changed(kAdjustScale),
                   "partial tau needs the design 'parallel', without rho, a window, exchangeable "
                   "pairs or adjusting");
  require_argument(options[kSe] != CENSTAU_SE_BOOTSTRAP,
                   "partial tau has only the jackknife's standard error");
  const Job job(input, kPairsOfThree, options);
  Cohort cohort = job.cohort();
  for (const Times& time : job.cohort().times) {
    cohort.leave_out_incomplete(
        rows_where(cohort.subjects,
                   [&](std::size_t i) { return time.is_missing(i) && cohort.exclusions.uses(i); }),
        time.name());
  }
  Engine engine(execution);
  const Subsets subsets(cohort, kPairsOfThree, false, {.bytes_a_subject = 300});
  std::vector<Estimate> estimates(subsets.groups());
  engine.workers.for_each(subsets.size(), [&](std::size_t s) {
    const Subset subset = subsets.make(s);
    Estimate& estimate = estimates[subset.group];
    describe_sample(estimate, cohort, subset, {0, 1});
    const std::string& z = cohort.times[2].name();
    for (const DataWarning& data_warning : cohort.exclusions.data_warnings) {
      if (data_warning.time == z) estimate.warnings.push_back(data_warning.warning);
    }
    estimate.add_warnings(job.findings);
    estimate.note("partial", z);
    estimate.estimand =
        "partial tau given " + z +
        (cohort.strata.empty() ? "" : ", within each value of " + cohort.strata_name);
    estimate.method = job.method->id;
    estimate.se_method = job.options[kSe];
    estimate.level = job.options[kLevel];
    if (subset.sample.size > 1) estimate_partial(estimate, subset.sample, job.context(engine, 0));
    engine.workers.advance(1 / static_cast<double>(subsets.size()));
  });
  note_backend(estimates, *engine.backend);
  return estimates;
}

}  // namespace censtau::core
