#include "core/estimators/trend/trend.hpp"

#include <fmt/core.h>

#include <numeric>

#include "core/data/follow_up.hpp"
#include "core/estimators/pairs/pair_report.hpp"
#include "core/estimators/pairs/pair_scores.hpp"
#include "core/estimators/pairs/score_test.hpp"
#include "core/estimators/regression/usable_rows.hpp"
#include "core/estimators/trend/median.hpp"
#include "core/estimators/trend/serial_correlation.hpp"
#include "core/estimators/trend/slopes.hpp"
#include "core/inference/intervals.hpp"
#include "core/model/subsets.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core {
namespace {

constexpr std::array kTrendTerms{"tau", "slope", "intercept"};
/// A line usually takes as long as this many sweeps, of which 16 are in its searches.
constexpr double kUsualSteps = 26;

void estimate_tau(Estimate& tau, const Sample& sample, const Context& context) {
  const PairScores scores(sample, sample.times[0], sample.times[1], context);
  tau.pairs = scores.counts();
  if (!check_comparable(tau, sample.times[0], sample.times[1])) return;
  const PairTotals whole = scores.whole();
  tau.value = coefficient(CENSTAU_METHOD_OAKES, whole, 0);
  scores.test(tau);
  // The pairs' score has a mean of 0 only if the visits are alike at every x.
  if (!is_one_sided(sample.times[1]) && sample.units() > 1) {
    tau.p_value = test_by_residuals(sample, context).p_value;
    tau.replace_note("test", "rank residuals");
  }
  Buffer<double> left_out(sample.units());
  for (std::size_t unit = 0; unit < left_out.size(); ++unit)
    left_out[unit] = coefficient(CENSTAU_METHOD_OAKES, scores.without(unit), 1e-13 * whole.all);
  apply_jackknife(tau, left_out);
}

/// The sample that the line is fitted to, in value order, with y on the model's scale. A censored x
/// is replaced by its limit or midpoint, and if its row is to be dropped, its y becomes missing.
Sample for_the_line(Sample sample, CensoredX treatment, bool identity) {
  const Times& x = sample.times[0];
  Buffer<double> values(sample.size);
  std::vector<std::size_t> dropped;
  for (std::size_t i = 0; i < sample.size; ++i) {
    const double left = x.stated_left(i);
    const double right = x.stated_right(i);
    values[i] = std::isinf(left) ? right : std::isinf(right) ? left : std::midpoint(left, right);
    if (treatment == CensoredX::kDrop && !x.is_exact(i)) dropped.push_back(i);
  }
  sample.times = {Times(x.name(), values, values, false),
                  on_model_scale(sample.times[1], identity).without(dropped)};
  return sample.in_value_order();
}

/// The range of slopes over which the score is 0. Without weights the score is a whole number, so a
/// half separates 0 from its neighbours; with weights the tolerance allows for rounding.
Bounds zero_of(Slopes& slopes, const Sample& sample) {
  const double tolerance =
      sample.weights.empty() ? 0.5 : 1e-13 * std::pow(static_cast<double>(sample.size), 2);
  return {slopes.first_at_most(tolerance), slopes.first_at_most(-tolerance)};
}

/// The serial correlation of the residuals about that slope. With clusters none is estimated, since
/// their variance already allows for it.
SerialCorrelation serial_correlation_about(double slope, Sample sample, const Context& context) {
  if (!sample.clusters.empty()) return {};
  sample.times[1] = residuals_about(slope, sample.times[0].left(), sample.times[1]);
  return {sample, context};
}

void inflate_variance(Estimate& tau, const SerialCorrelation& serial) {
  if (!serial.is_inflated() || std::isnan(tau.p_value)) return;
  const double root = std::sqrt(serial.inflation);
  tau.note("p_value_if_independent", tau.p_value);
  tau.note("variance_inflation", serial.inflation);
  tau.p_value = two_sided_p(normal_quantile(std::max(tau.p_value, 1e-300) / 2) / root,
                            serial.degrees_with(kInfinity));
  if (tau.se > 0)
    set_fisher_interval(tau, root * tau.se, serial.degrees_with(tau.degrees_of_freedom));
}

void add_interval(Estimate& slope, Slopes& slopes, const Sample& sample,
                  const SerialCorrelation& serial, const Context& context) {
  if (sample.units() < 2)
    return slope.warn("se_undefined", "an interval needs at least 2 clusters");
  const Times residuals = residuals_about(slope.value, sample.times[0].left(), sample.times[1]);
  ScoreSpread spread = PairScores(sample, sample.times[0], residuals, context).spread(true);
  spread.variance *= serial.inflation;
  spread.degrees = serial.degrees_with(spread.degrees);
  const double critical = critical_value(slope.level, spread.degrees);
  const double critical_score = critical * std::sqrt(spread.variance) + spread.continuity;
  // With one detected value the critical score can be 0, and both ends then fall on one side of the
  // estimate. So they are made to include it.
  const Bounds ends{std::min(slope.value, slopes.first_at_most(critical_score)),
                    std::max(slope.value, slopes.first_at_most(-critical_score))};
  if (std::isinf(ends.high - ends.low)) {
    slope.note("least_slope", ends.low);
    slope.note("greatest_slope", ends.high);
    return slope.warn("interval_undefined",
                      std::isinf(ends.low) && std::isinf(ends.high)
                          ? "so few pairs are ordered that the test rejects no slope"
                          : Phrase("so few pairs are ordered that the interval has only one end: "
                                   "the slope is {} {:.4g}",
                                   std::isinf(ends.low) ? "at most" : "at least",
                                   std::isinf(ends.low) ? ends.high : ends.low));
  }
  slope.ci_low = ends.low;
  slope.ci_high = ends.high;
  slope.se = (ends.high - ends.low) / (2 * critical);
  slope.degrees_of_freedom = spread.degrees;
  // The interval at another level comes from this profile, which scales each side in proportion to
  // the critical value.
  for (const double end : {ends.low, ends.high})
    slope.profile.push_back(std::lerp(slope.value, end, kProfileStep / critical));
}

void estimate_intercept(Estimate& intercept, double slope, const Sample& sample,
                        const Context& context) {
  // Rows without a y say nothing, and any x will do for them.
  const Bounds median =
      median_of(sample, residuals_about(slope, sample.times[0].left(), sample.times[1]), context);
  intercept.note("intercept_low", median.low);
  intercept.note("intercept_high", median.high);
  if (std::isfinite(median.high - median.low)) {
    intercept.value = std::midpoint(median.low, median.high);
  } else {
    intercept.warn(
        "no_support", "the median residual is censored",
        {"the intercept is known only to be {} {:.4g}", std::isinf(median.low) ? "below" : "above",
         std::isinf(median.low) ? median.high : median.low});
  }
}

void warn_of_censored_x(Estimate& slope, const Sample& original, const Context& context,
                        Pace& pace) {
  const Times& x = original.times[0];
  const std::size_t censored = x.size() - x.censoring().exact;
  if (censored == 0) return;
  if (context.options[kCensoredX] == CensoredX::kDrop) {
    slope.n -= censored;
    slope.n_omitted += censored;
    return slope.warn("subjects_omitted", {"the line leaves out {} rows whose {:time} is censored",
                                           censored, x.name()});
  }
  const Sample exact_rows = for_the_line(original, CensoredX::kDrop, context.options[kIdentity]);
  Slopes slopes(exact_rows, context.backend, pace);
  const Bounds zero = zero_of(slopes, exact_rows);
  const double slope_of_exact_x =
      std::isfinite(zero.high - zero.low) ? std::midpoint(zero.low, zero.high) : kUndefined;
  slope.note("slope_of_exact_x", slope_of_exact_x);
  slope.warn(
      "censored_x",
      {"{:time} is censored in {} of the rows, and taken at its limit or midpoint, which "
       "can bias the line",
       x.name(), censored},
      {},
      std::isnan(slope_of_exact_x)
          ? "the other rows give no slope"
          : Phrase("without them ({--censored_x=drop}) the slope is {:.4g}", slope_of_exact_x));
}

void warn_if_censoring_misleads(Estimate& slope, Sample sample, const Context& context) {
  const censtau_censoring_counts counts = sample.times[1].censoring();
  const std::size_t censored = std::max(counts.left, counts.right);
  const std::size_t uncensored = sample.size - sample.times[1].missing() - censored;
  if (uncensored < std::min(censored, thresholds::kLeastValuesForSlope)) {
    slope.warn(
        "few_events",
        {"only {} of the values {} not censored", uncensored, uncensored == 1 ? "is" : "are"},
        "the slope's interval may be far too short");
  }
  if (is_one_sided(sample.times[1]) || sample.units() < 2) return;
  const double overlap = overlap_share(sample.times[1], context.backend);
  sample.times[1] = residuals_about(slope.value, sample.times[0].left(), sample.times[1]);
  const double bias_in_ses =
      -normal_quantile(std::max(1e-300, test_by_residuals(sample, context).p_value) / 2);
  if (bias_in_ses <= thresholds::kMostErrorsFromVisits &&
      overlap <= thresholds::kMostOverlapForGehan)
    return;
  slope.warn("wide_intervals", "intervals this wide bias the slope", "its interval may mislead",
             "{>aft} with {--loss=logrank} allows for them");
}

void estimate_line(std::span<Estimate> terms, const Sample& original, const Context& context,
                   Pace& pace) {
  Estimate& slope = terms[1];
  const Sample sample =
      for_the_line(original, context.options[kCensoredX], context.options[kIdentity]);
  pace.step(2);
  Slopes slopes(sample, context.backend, pace);
  const Bounds zero = zero_of(slopes, sample);
  slope.note("slope_low", zero.low);
  slope.note("slope_high", zero.high);
  if (!std::isfinite(zero.high - zero.low)) {
    for (Estimate& term : terms.subspan(1)) {
      term.warn("unbounded_coefficient",
                "ever steeper lines fit as well, as when all the detected values are at one end",
                "there is no line");
    }
    return;
  }
  slope.value = std::midpoint(zero.low, zero.high);
  const SerialCorrelation serial = original.times[0].all_exact()
                                       ? serial_correlation_about(slope.value, sample, context)
                                       : SerialCorrelation();
  pace.step(2);
  inflate_variance(terms[0], serial);
  for (Estimate& term :
       terms.first(serial.too_short && terms[0].p_value < 1 - slope.level ? 2 : 0)) {
    term.warn("few_clusters",
              {"{:time} has too few values to tell whether the strata go together, as a year's "
               "seasons do",
               sample.times[0].name()},
              "if they do the p-value and the interval are too small",
              "with each row's own date as x, serial correlation is allowed for");
  }
  for (Estimate& term : terms.first(serial.replicates_agree ? 2 : 0)) {
    term.warn("subjects_repeat",
              {"values at the same {:time} lie on the same side of the line more than chance would "
               "have it",
               sample.times[0].name()},
              "if they are not independent the p-value and the interval are too small",
              "if so, name it with {--cluster}");
  }
  slope.p_value = terms[0].p_value;
  add_interval(slope, slopes, sample, serial, context);
  pace.step(2);
  if (!original.times[0].all_exact()) {
    Estimate tested;
    tested.n = sample.size;
    PairScores(sample, sample.times[0], sample.times[1], context).test(tested);
    slope.p_value = tested.p_value;
  }
  warn_if_test_and_interval_differ(slope);
  slope.note("sweeps", slopes.sweeps());
  if (!context.options[kIdentity]) slope.note("ratio", std::exp(slope.value));
  warn_if_censoring_misleads(slope, sample, context);
  estimate_intercept(terms[2], slope.value, sample, context);
}

void describe_terms(std::span<Estimate> terms, const Cohort& cohort, const Subset& subset,
                    const Options& options) {
  const std::string& x = cohort.times[0].name();
  const std::string y = (options[kIdentity] ? "" : "log ") + cohort.times[1].name();
  const std::string within =
      cohort.strata.empty() ? "" : ", within each value of " + cohort.strata_name;
  const std::array estimands{"concordant less discordant pairs, as a share of all pairs" + within,
                             fmt::format("the change in {} for one unit of {}{}", y, x, within),
                             fmt::format("the median of {} where {} is 0", y, x)};
  for (std::size_t k = 0; k < terms.size(); ++k) {
    describe_sample(terms[k], cohort, subset, {0, 1});
    terms[k].x = kTrendTerms[k];
    terms[k].estimand = estimands[k];
    terms[k].method = CENSTAU_METHOD_THEIL_SEN;
    terms[k].measure = k == 0 ? CENSTAU_MEASURE_TAU : CENSTAU_MEASURE_COEFFICIENT;
    terms[k].se_method = std::array{CENSTAU_SE_JACKKNIFE, CENSTAU_SE_PROFILE, CENSTAU_SE_NONE}[k];
    terms[k].level = options[kLevel];
    terms[k].note("against", x);
    terms[k].note("scale", options[kIdentity] ? "identity" : "log");
  }
}

}  // namespace

Answer run_trend(const Request& asked) {
  asked.cohort.require_subjects();
  const std::size_t y = 1;
  const std::optional<Cohort> changed =
      fit_for_regression(asked.cohort, {&y, 1}, asked.options[kIdentity]);
  const Cohort& cohort = changed ? *changed : asked.cohort;
  Engine engine(asked.execution);
  const Context context{asked.options, *engine.backend, engine.workers, engine.simd, 0};
  const TimePair both{0, 1};
  const Subsets subsets(cohort, {&both, 1}, false, {.bytes_a_subject = 400});
  std::vector<Estimate> estimates(kTrendTerms.size() * subsets.groups());
  engine.workers.for_each(subsets.size(), [&](std::size_t s) {
    const Subset subset = subsets.make(s);
    const std::span terms =
        std::span(estimates).subspan(kTrendTerms.size() * subset.group, kTrendTerms.size());
    describe_terms(terms, cohort, subset, asked.options);
    Pace pace(engine.workers, 1 / static_cast<double>(subsets.size()), kUsualSteps);
    if (subset.sample.size > 1) {
      estimate_tau(terms[0], subset.sample, context);
      pace.step(2);
      estimate_line(terms, subset.sample, context, pace);
      warn_of_censored_x(terms[1], subset.sample, context, pace);
    }
    pace.finish();
  });
  note_backend(estimates, *engine.backend);
  return estimates;
}

}  // namespace censtau::core
