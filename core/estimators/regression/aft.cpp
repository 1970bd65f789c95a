#include "core/estimators/regression/aft.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/data/follow_up.hpp"
#include "core/estimators/pairs/pair_report.hpp"
#include "core/estimators/regression/efficient_score.hpp"
#include "core/estimators/regression/influence.hpp"
#include "core/estimators/regression/logrank_fit.hpp"
#include "core/estimators/regression/usable_rows.hpp"
#include "core/inference/intervals.hpp"
#include "core/model/subsets.hpp"
#include "core/model/thresholds.hpp"
#include "core/support/distributions.hpp"
#include "core/support/failure.hpp"
#include "core/support/memory.hpp"

namespace censtau::core {
namespace {

/// The sample covariance of the bootstrap refits that converged.
Square covariance_of(const Vector& refits, std::size_t p) {
  std::vector<Vector> by_term(p);
  for (std::size_t e = 0; e < refits.size(); ++e) {
    if (!std::isnan(refits[e])) by_term[e % p].push_back(refits[e]);
  }
  const auto count = static_cast<double>(by_term[0].size());
  Vector scaled;
  for (const Vector& values : by_term) {
    const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
    for (const double value : values) scaled.push_back((value - mean) / std::sqrt(count - 1));
  }
  return cross_products(scaled, p);
}

void warn_if_flat(Estimate& term, GehanFit::Range range, bool whole_range) {
  if (std::isinf(range.high - range.low)) {
    term.value = kUndefined;
    const bool both = std::isinf(range.low) && std::isinf(range.high);
    term.warn("unbounded_coefficient",
              "any value" +
                  (both                    ? Phrase()
                   : std::isinf(range.low) ? Phrase(" below {:.4g}", range.high)
                                           : Phrase(" above {:.4g}", range.low)) +
                  " fits equally well, as when a group has no events",
              "there is no estimate");
  } else if (range.high > range.low) {
    term.note("minimum_low", range.low);
    term.note("minimum_high", range.high);
    term.warn("flat_minimum",
              {"every value of {:name} {}from {:.4g..} fits equally well", term.x,
               whole_range ? "" : "at least ", range.low, range.high},
              whole_range ? "the estimate is the mean of the best fits that make each coefficient "
                            "least and greatest"
                          : "the estimate is the mean of the best fits reached by moving one "
                            "coefficient at a time");
  }
}

/// For each term, Satterthwaite's count of the units that carry it, as in Bell and McCaffrey
/// (2002): (sum a)^2 / sum a^2, with a the square of a unit's weight in the term's least-squares
/// coefficient. That regression is among the subjects whose `ends` are finite.
Vector effective_units(const Design& design, const Buffer<double>& ends) {
  const std::size_t n = design.size();
  const std::size_t p = design.terms;
  Vector root_weights(n);
  for (std::size_t i = 0; i < n; ++i)
    root_weights[i] = std::isfinite(ends[i]) ? std::sqrt(design.weights[i]) : 0;
  if (dot(root_weights, root_weights) == 0) return Vector(p, 0.0);
  Vector centred(p * n);
  for (std::size_t j = 0; j < p; ++j) {
    const std::span column = std::span(centred).subspan(j * n, n);
    for (std::size_t i = 0; i < n; ++i) column[i] = root_weights[i] * design.covariates[j * n + i];
    as_vector(column) -=
        dot(column, root_weights) / dot(root_weights, root_weights) * as_const_vector(root_weights);
  }
  const Square contrasts = times(
      design.to_original,
      inverse(factor_with_ridge(cross_products(centred, p) + scaled_identity(p, 1e-9), 1e-9)));
  Vector counts;
  for (std::size_t k = 0; k < p; ++k) {
    Vector weights(n, 0.0);
    for (std::size_t j = 0; j < p; ++j)
      as_vector(weights) +=
          row_of(contrasts, k)[j] * as_const_vector(std::span(centred).subspan(j * n, n));
    Vector squares(design.unit_count, 0.0);
    for (std::size_t i = 0; i < n; ++i)
      squares[design.units[i]] += std::pow(root_weights[i] * weights[i], 2);
    const double sum = std::accumulate(squares.begin(), squares.end(), 0.0);
    counts.push_back(sum > 0 ? sum * sum / dot(squares, squares) : 0);
  }
  return counts;
}

template <class Fit>
void add_errors(std::span<Estimate> terms, Fit& fit, const Options& options, const Tick& tick) {
  const std::size_t p = terms.size();
  const double degrees = static_cast<double>(fit.design().unit_count) - static_cast<double>(p) - 1;
  if (degrees < 1) {
    for (Estimate& term : terms)
      term.warn("se_undefined", "there are too few subjects or clusters for so many terms");
    return;
  }
  GehanFit::Sandwich errors = fit.sandwich_errors();
  const Vector refits = options[kRegressionSe] == CENSTAU_SE_BOOTSTRAP
                            ? fit.bootstrap(options[kRefits], tick)
                            : Vector();
  // The subjects with an event carry the fit, or under left censoring those above the limit. So the
  // effective number is counted for each end, and the smaller is used.
  const std::array effective_by_end{effective_units(fit.design(), fit.design().left),
                                    effective_units(fit.design(), fit.design().right)};
  if (!refits.empty()) errors.covariance = covariance_of(refits, p);
  for (std::size_t k = 0; k < p; ++k) {
    Estimate& term = terms[k];
    for (std::size_t j = 0; j < p; ++j) {
      term.covariance.push_back(std::isnan(term.value + terms[j].value) ? kUndefined
                                                                        : errors.covariance(k, j));
    }
    if (std::isnan(term.value)) continue;
    for (std::size_t e = k; e < refits.size(); e += p) term.replicates.push_back(refits[e]);
    const auto failed = std::count_if(term.replicates.begin(), term.replicates.end(),
                                      [](double b) { return std::isnan(b); });
    if (failed > 0) term.warn("undefined_replicates", {"{} refits did not converge", failed});
    if (errors.coarse) {
      term.warn("coarse_loss",
                "times and covariates take so few values that many subjects tie at the estimate",
                "its interval and p-value are rough");
    }
    if (!(errors.covariance(k, k) > 0) || fit.fits_everyone()) {
      term.warn("se_undefined",
                fit.fits_everyone() ? "the model fits every subject"
                                    : "the score does not change near the estimate, as when "
                                      "everyone keeps one of a few calendars of visits",
                fit.fits_everyone() ? "the data shows no spread" : "there is no standard error",
                fit.fits_everyone() ? "" : "{>gehan-test} compares groups without one");
      continue;
    }
    const double events = std::min(effective_by_end[0][k], effective_by_end[1][k]);
    term.note("effective_events", events);
    if (events < thresholds::kFewEvents) {
      term.warn("few_events",
                {"the effective number of events for this coefficient is about {:.1f}", events},
                events < 2 ? "it has no standard error, interval or p-value"
                           : "its interval and p-value are rough at best");
    }
    if (events < 2) continue;
    term.se = std::sqrt(errors.covariance(k, k));
    // The log-rank variance comes from whole risk sets, so it is steadier than Gehan's sandwich.
    term.degrees_of_freedom =
        std::min(degrees, (options[kLoss] == RankLoss::kLogrank ? 2 : 1) * (events - 1));
    place_interval(term);
    term.p_value = two_sided_p(term.value / term.se, term.degrees_of_freedom);
  }
}

/// The distances from the estimate, on one side, at which the score test's deviate reaches each
/// multiple of kProfileStep, by linear interpolation. There are fewer than `steps` if the deviate
/// levels off first.
Vector profile_distances(const LogrankFit& fit, std::size_t k, double signed_se,
                         std::size_t steps) {
  constexpr double kFurthest = 30;  // In standard errors.
  Vector distances;
  std::pair<double, double> previous{0, 0};  // The distance, and the deviate there.
  for (double multiple = 1; multiple < kFurthest && distances.size() < steps; multiple *= 1.3) {
    const std::pair current{multiple * signed_se, fit.deviate_at(k, multiple * signed_se)};
    for (double step = 0;
         distances.size() < steps &&
         (step = kProfileStep * static_cast<double>(distances.size() + 1)) <= current.second;)
      distances.push_back(std::lerp(previous.first, current.first,
                                    (step - previous.second) / (current.second - previous.second)));
    previous = current;
  }
  return distances;
}

// Where some subjects never have the event, the score levels off away from its root, and Wald's
// interval is far too short. It then takes in the values that the score test does not reject.
void check_against_score_test(Estimate& term, const LogrankFit& fit, std::size_t k) {
  if (!(term.se > 0) || std::min(fit.deviate_at(k, -2 * term.se), fit.deviate_at(k, 2 * term.se)) >
                            2 * thresholds::kLeastShareOfWald)
    return;
  term.note("test", "score");
  term.p_value =
      std::max(term.p_value, two_sided_p(fit.deviate_at(k, -term.value), term.degrees_of_freedom));
  const auto steps = static_cast<std::size_t>(
      std::ceil(critical_value(term.level, term.degrees_of_freedom) / kProfileStep));
  const std::array sides{profile_distances(fit, k, -term.se, steps),
                         profile_distances(fit, k, term.se, steps)};
  if (std::min(sides[0].size(), sides[1].size()) < steps) {
    term.ci_low = term.ci_high = kUndefined;
    return term.warn("interval_undefined",
                     "the log-rank test rejects no coefficient on one side, however far",
                     "there is no interval", "{--loss=gehan} may give one");
  }
  for (std::size_t step = 0; step < steps; ++step) {
    const double wald = kProfileStep * static_cast<double>(step + 1) * term.se;
    term.profile.insert(term.profile.end(), {term.value + std::min(sides[0][step], -wald),
                                             term.value + std::max(sides[1][step], wald)});
  }
  place_interval(term);
}

void report_logrank(std::span<Estimate> terms, const LogrankFit& fit, const GehanFit& start) {
  const Vector coefficients = fit.coefficients();
  for (std::size_t k = 0; k < terms.size(); ++k) {
    terms[k].value = coefficients[k];
    terms[k].note("score_statistic", fit.statistic());
    if (!fit.converged()) {
      terms[k].warn(
          "not_converged", "the log-rank score has no root nearby", {},
          {"its statistic is still {:.2g}, so the estimate may be {:.1g} standard errors from one",
           fit.statistic(), std::sqrt(fit.statistic())});
    }
    const GehanFit::Range range = start.ranges()[k];
    if (std::isinf(range.high - range.low)) warn_if_flat(terms[k], range, true);
  }
}

void report_gehan(std::span<Estimate> terms, const GehanFit& fit, const Times& time,
                  const Context& context) {
  const bool at_visits = !is_one_sided(time);
  const bool overlapping =
      at_visits && overlap_share(time, context.backend) > thresholds::kMostOverlapForGehan;
  const Vector coefficients = fit.coefficients();
  // Under interval censoring, the chance that two subjects can be ordered depends on which of them
  // is first, unless their visits fall alike among the residuals. That biases Gehan's estimate, and
  // this measures the bias in standard errors.
  const Vector bias_in_ses =
      at_visits ? errors_from_root(fit.design(), fit.point(), context) : Vector(terms.size());
  for (std::size_t k = 0; k < terms.size(); ++k) {
    terms[k].value = coefficients[k];
    terms[k].note("objective", fit.objective());
    terms[k].note("optimality_gap", fit.gap());
    terms[k].note("evaluations", fit.evaluations());
    if (!fit.converged()) {
      terms[k].warn("not_converged", {"the loss may be up to {:.2g} above its minimum", fit.gap()});
    }
    if (at_visits && std::isfinite(bias_in_ses[k]))
      terms[k].note("errors_from_visits", std::abs(bias_in_ses[k]));
    if (overlapping || std::abs(bias_in_ses[k]) > thresholds::kMostErrorsFromVisits) {
      terms[k].warn("wide_intervals", "censoring between these visits biases Gehan's estimate",
                    "its interval and p-value may mislead",
                    "{--loss=logrank} allows for them, even if they depend on a covariate, as does "
                    "{>gehan-test}");
    }
    warn_if_flat(terms[k], fit.ranges()[k], fit.maps_every_edge());
  }
}

void fit_group(std::span<Estimate> terms, const Sample& sample, const Options& options,
               Engine& engine, double share) {
  const Times time = on_model_scale(sample.times[0], options[kIdentity]);
  if (!check_two_sided(terms, time)) return;
  GehanFit fit(Design(sample, time, regression_weights(sample, options[kInverseClusterSize])),
               options[kSeed], *engine.backend, engine.workers);
  const auto add_errors_of = [&](auto& chosen_fit) {
    if (options[kRegressionSe] == CENSTAU_SE_NONE) return;
    add_errors(terms, chosen_fit, options, [&](std::size_t done) {
      engine.workers.advance(share * static_cast<double>(done) /
                             static_cast<double>(options[kRefits]));
    });
  };
  const Context context{options, *engine.backend, engine.workers, engine.simd, 0};
  if (options[kLoss] == RankLoss::kLogrank) {
    LogrankFit logrank(fit, !is_one_sided(time), context);
    report_logrank(terms, logrank, fit);
    add_errors_of(logrank);
    if (options[kRegressionSe] == CENSTAU_SE_SANDWICH)
      engine.workers.for_each(
          terms.size(), [&](std::size_t k) { check_against_score_test(terms[k], logrank, k); });
  } else {
    report_gehan(terms, fit, time, context);
    add_errors_of(fit);
  }
  for (std::size_t k = 0; k < terms.size(); ++k) {
    Estimate& term = terms[k];
    if (fit.ranges()[k].high - fit.ranges()[k].low < thresholds::kNotableFlatRange * term.se)
      std::erase_if(term.warnings,
                    [](const Warning& warning) { return warning.code == "flat_minimum"; });
    if (options[kIdentity]) continue;
    term.note("time_ratio", std::exp(term.value));
    term.note("time_ratio_low", std::exp(term.ci_low));
    term.note("time_ratio_high", std::exp(term.ci_high));
  }
}

void require_regression(const Cohort& cohort, std::size_t time) {
  cohort.require_time(time);
  cohort.require_subjects();
  require_argument(!cohort.covariates.empty(), "a regression needs at least one covariate");
  require_argument(cohort.strata.empty(), "a regression takes no strata");
  require_argument(
      !cohort.has_windows() &&
          std::ranges::count(cohort.covariates, "entry", &Covariate::role) == 0,
      "aft does not take delayed entry, and leaving the entry times out would bias it; "
      "for their association with the time there is tau with the design 'truncated'");
}

}  // namespace

std::optional<Cohort> checked_for_regression(const Cohort& original, std::size_t time,
                                             const Options& options) {
  require_regression(original, time);
  return fit_for_regression(original, {&time, 1}, options[kIdentity]);
}

void describe_term(Estimate& term, const Cohort& cohort, const Subset& subset, std::size_t k,
                   const Options& options) {
  describe_sample(term, cohort, subset, {0, 0});
  term.x = cohort.covariates[k].name;
  term.censoring_x = {subset.sample.size, 0, 0, 0};
  term.estimand = options[kIdentity] ? "the shift in the time for one unit of the term"
                                     : "the logarithm of the time ratio for one unit of the term";
  term.method =
      options[kLoss] == RankLoss::kLogrank ? CENSTAU_METHOD_LOGRANK : CENSTAU_METHOD_GEHAN;
  term.measure = CENSTAU_MEASURE_COEFFICIENT;
  term.se_method = options[kRegressionSe];
  term.level = options[kLevel];
  if (options[kRefits] != 0 && options[kRegressionSe] != CENSTAU_SE_BOOTSTRAP)
    term.warn("option_ignored", "only {--se=bootstrap} takes {--replicates}");
  if (!cohort.covariates[k].reference.empty())
    term.note("reference", cohort.covariates[k].reference);
}

bool check_two_sided(std::span<Estimate> terms, const Times& time) {
  if (time.censoring().right < time.size() && time.censoring().left < time.size()) return true;
  for (Estimate& term : terms) {
    term.warn("no_comparable_pairs",
              {"{:time} is censored on one side for every subject", time.name()});
  }
  return false;
}

std::vector<Estimate> regress(const Cohort& original, std::size_t time, const Options& requested,
                              const censtau_execution& execution) {
  Options options = requested;
  if (options[kRegressionSe] == CENSTAU_SE_AUTO) options.set(kRegressionSe, CENSTAU_SE_SANDWICH);
  if (options[kRegressionSe] == CENSTAU_SE_BOOTSTRAP && options[kRefits] == 0)
    options.set(kRefits, 500);
  const std::optional<Cohort> changed = checked_for_regression(original, time, options);
  const Cohort& cohort = changed ? *changed : original;
  const std::size_t p = cohort.covariates.size();
  if (options[kRegressionSe] == CENSTAU_SE_BOOTSTRAP) {
    require_memory(static_cast<double>(options[kRefits] * (2 * p + 4) * sizeof(double)),
                   fmt::format("{} replicates", options[kRefits]));
  }
  Engine engine(execution);
  const TimePair itself{time, time};
  const Subsets subsets(cohort, {&itself, 1}, false, {.bytes_a_subject = 200});
  std::vector<Estimate> estimates(subsets.groups() * p);
  engine.workers.for_each(subsets.size(), [&](std::size_t s) {
    const Subset subset = subsets.make(s);
    const std::span terms = std::span(estimates).subspan(subset.group * p, p);
    for (std::size_t k = 0; k < p; ++k) describe_term(terms[k], cohort, subset, k, options);
    if (subset.sample.size < 2) return;
    try {
      fit_group(terms, subset.sample, options, engine, 1 / static_cast<double>(subsets.size()));
    } catch (const Failure& failure) {
      // A covariate may be constant in one group and serve in the others.
      if (cohort.groups.empty() || failure.status() != CENSTAU_INVALID_DATA || failure.row() >= 0)
        throw;
      for (Estimate& term : terms) term.warn("singular_design", {"{}", failure.what()});
    }
  });
  note_backend(estimates, *engine.backend);
  return estimates;
}

GehanLoss::GehanLoss(const Cohort& cohort, std::size_t time, const Options& options,
                     const censtau_execution& execution)
    : engine_(execution), terms_(cohort.covariates.size()) {
  require_regression(cohort, time);
  require_argument(cohort.groups.empty(), "the loss needs data without groups");
  require_argument(cohort.counts.empty() && cohort.exclusions.uses_every_row(),
                   "the loss needs a subject in each row, with every covariate and weight");
  cohort.exclusions.require_consistent();
  if (const Contradiction nonpositive = without_logarithm(cohort.times[time]);
      !options[kIdentity] && !nonpositive.rows.empty())
    reject_rows(nonpositive.rows, nonpositive.column, nonpositive.first_cause);
  const Sample sample(cohort, {&time, 1}, nullptr);
  const Times scaled = on_model_scale(sample.times[0], options[kIdentity]);
  left_.assign(scaled.left().begin(), scaled.left().end());
  right_.assign(scaled.right().begin(), scaled.right().end());
  weights_ = regression_weights(sample, options[kInverseClusterSize]);
  for (std::size_t i = 0; i < sample.size; ++i)
    weights_[i] *= sample.times[0].is_missing(i) ? 0 : 1;
  // Only differences between subjects matter, so subtracting the first avoids cancellation.
  for (const Covariate& covariate : cohort.covariates) {
    for (const double value : covariate.values) covariates_.push_back(value - covariate.values[0]);
  }
  evaluator_ = engine_.backend->gehan({terms_, left_, right_, covariates_});
}

void GehanLoss::evaluate(std::span<const double> coefficients, std::span<const double> weights,
                         std::span<double> losses, std::span<double> subgradients) {
  const std::size_t n = subjects();
  for (const double coefficient : coefficients)
    require_argument(std::abs(coefficient) < 1e100, "a coefficient is not finite");
  std::vector<std::uint32_t> which(losses.size(), 0);
  if (!weights.empty() || !sample_weights_in_use_) {
    sample_weights_in_use_ = false;
    weights_in_use_.resize(std::max(weights.size(), n));
    for (std::size_t e = 0; e < weights_in_use_.size(); ++e) {
      weights_in_use_[e] = weights_[e % n] * (weights.empty() ? 1 : weights[e]);
      if (!(weights_in_use_[e] >= 0 && weights_in_use_[e] < kInfinity))
        reject_row(e % n, "weights", "the weight is negative or not finite");
    }
    for (std::uint32_t v = 0; v < weights_in_use_.size() / n; ++v) {
      const std::span weight_vector = std::span(weights_in_use_).subspan(v * n, n);
      require_argument(*std::max_element(weight_vector.begin(), weight_vector.end()) > 0,
                       "a vector of weights is all 0");
      make_exact_shares(weight_vector);
      if (!weights.empty()) which[v] = v;
    }
    evaluator_->set_weights(weights_in_use_);
    sample_weights_in_use_ = weights.empty();
  }
  Vector evaluated(losses.size() * (terms_ + 1));
  evaluator_->evaluate(coefficients, which, evaluated);
  // Each evaluation is the loss followed by its subgradient.
  for (std::size_t v = 0; v < losses.size(); ++v) {
    losses[v] = evaluated[v * (terms_ + 1)];
    std::copy_n(&evaluated[v * (terms_ + 1) + 1], terms_, &subgradients[v * terms_]);
  }
}

}  // namespace censtau::core
