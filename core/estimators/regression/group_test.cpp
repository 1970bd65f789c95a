#include "core/estimators/regression/group_test.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/backend/engine.hpp"
#include "core/data/follow_up.hpp"
#include "core/data/ranks.hpp"
#include "core/estimators/npmle/interval_scores.hpp"
#include "core/estimators/regression/efficient_score.hpp"
#include "core/estimators/regression/influence.hpp"
#include "core/model/subsets.hpp"
#include "core/presentation/tables.hpp"
#include "core/support/distributions.hpp"
#include "core/support/failure.hpp"
#include "core/support/invariant_sum.hpp"

namespace censtau::core {
namespace {

double gehan_statistic(const Design& design) {
  const std::size_t p = design.terms;
  const Buffer<double> by_unit = unit_scores(design, Vector(p, 0.0));
  Square variance = cross_products(by_unit, p);
  const auto units = static_cast<double>(design.unit_count);
  if (!eigenvalues_exceed(variance, 1e-12 / units)) return kUndefined;
  // Each pair is in two subjects' scores, so U is half their total. Subtracting 3 U U' / units from
  // the variance leaves the permutation variance when two equal groups are wholly separated, and
  // changes nothing to first order.
  Vector totals = totals_of(by_unit, p);
  for (double& total : totals) total /= 2;
  for (std::size_t e = 0; e < p * p; ++e)
    variance(e / p, e % p) -= 3 * totals[e / p] * totals[e % p] / units;
  return quadratic_form(totals, variance);
}

/// U' V^-1 U for an interval-censored time. The scores are in the sample's order.
double efficient_statistic(const Design& design, std::span<const Vector> scores) {
  std::vector<Vector> ordered(scores.size());
  for (std::size_t k = 0; k < scores.size(); ++k) {
    for (const std::uint32_t subject : design.subjects) ordered[k].push_back(scores[k][subject]);
  }
  const Vector by_unit = efficient_scores(design, ordered, design.weights);
  const Square variance = cross_products(by_unit, design.terms);
  if (design.unit_count <= design.terms ||
      !eigenvalues_exceed(variance, 1e-12 / static_cast<double>(design.unit_count)))
    return kUndefined;
  return quadratic_form(totals_of(by_unit, design.terms), variance);
}

/// The statistic under permutations of equally weighted subjects, whose covariates are orthonormal.
double permutation_statistic(const Design& design, const Vector& scores) {
  Vector ordered;
  for (const std::uint32_t subject : design.subjects) ordered.push_back(scores[subject]);
  const std::size_t n = design.size();
  double squares = 0;
  for (std::size_t k = 0; k < design.terms; ++k) {
    const std::span covariate = std::span(design.covariates).subspan(k * n, n);
    squares += std::pow(dot(covariate, ordered), 2) / dot(covariate, covariate);
  }
  return static_cast<double>(n - 1) * squares / dot(ordered, ordered);
}

std::vector<Vector> scores_at_visits(const Sample& sample, censtau_execution execution) {
  execution.backend = CENSTAU_BACKEND_CPU;
  Engine engine(execution);
  const Options options;
  const Context context{options, *engine.backend, engine.workers, engine.simd, 1};
  return legendre_scores(interval_probabilities(sample.times[0], sample.weights, context),
                         orders_of_scores(sample.size));
}

}  // namespace

Frame test_groups(const Cohort& original, std::size_t time, const censtau_execution& execution) {
  original.require_time(time);
  original.require_subjects();
  Cohort cohort = original;
  cohort.groups.clear();
  cohort.covariates.clear();
  const TimePair itself{time, time};
  Subset subset = Subsets(cohort, {&itself, 1}).make(0);
  Sample& sample = subset.sample;
  std::vector<Vector> indicators(original.groups.empty() ? 0 : original.group_labels.size());
  require_argument(indicators.size() <= 100, "the test takes at most 100 groups");
  for (std::size_t i = 0; i < sample.size && !indicators.empty(); ++i) {
    Vector& indicator = indicators[original.groups[sample.source_row(i)]];
    indicator.resize(sample.size);
    indicator[i] = 1;
  }
  for (std::size_t g = 0; g < indicators.size(); ++g) {
    if (!indicators[g].empty())
      sample.covariates.push_back({original.group_labels[g], std::move(indicators[g]), {}});
  }
  if (sample.covariates.size() < 2)
    throw Failure(CENSTAU_INVALID_DATA, "the test needs subjects in at least 2 groups");

  Frame frame;
  Vector weights = regression_weights(sample, false);
  make_exact_shares(weights);
  const bool at_visits = !is_one_sided(sample.times[0]);
  const std::vector<Vector> scores_by_order =
      at_visits ? scores_at_visits(sample, execution)
                : std::vector<Vector>{gehan_scores(sample.times[0], weights)};
  const Vector& scores = scores_by_order.front();
  for (const Covariate& group : sample.covariates) {
    Vector terms(sample.size);
    for (std::size_t i = 0; i < terms.size(); ++i)
      terms[i] = group.values[i] * weights[i] * scores[i];
    frame.add({{"group", group.name},
               {"n", dot(group.values, group.values)},
               {"mean_score", invariant_sum(terms) / dot(group.values, weights)}});
  }
  sample.covariates.erase(sample.covariates.begin());

  // On ranks, "left above right" means just what "after" does, whichever ends are open.
  Buffer<double> low;
  Buffer<double> high;
  for (const shared::Rank rank : rank_times(sample.times[0])) {
    low.push_back(rank.low);
    high.push_back(rank.high);
  }
  const Design design(sample, Times("ranks", std::move(low), std::move(high), true), weights);
  const std::size_t p = design.terms;
  double statistic =
      at_visits ? efficient_statistic(design, scores_by_order) : gehan_statistic(design);
  const bool defined = !std::isnan(statistic);
  // The sandwich collapses where a small group has no events, and permutations fail where censoring
  // differs. The test takes the more cautious.
  if (defined && sample.weights.empty() && sample.clusters.empty())
    statistic = std::min(statistic, permutation_statistic(design, scores));
  frame.note("scores", at_visits ? "Wilcoxon's, under the pooled NPMLE" : "Gehan's");
  frame.note("statistic", statistic);
  frame.note("degrees_of_freedom", static_cast<double>(p));
  frame.note("p_value", defined ? chi_squared_p(statistic, static_cast<double>(p)) : kUndefined);
  if (!defined)
    frame.warn("test_undefined", "too few subjects or clusters of different groups are ordered");
  warn_of_data(frame, cohort, subset, {0, 0});
  return frame;
}

namespace view {

constexpr auto kGroupTestColumns = std::to_array<Field>({
    {"group", "The group", Field::kText},
    {"n", "Its number of subjects"},
    {"mean_score", "The mean of its subjects' scores"},
});

constexpr auto kGroupTestDetails = std::to_array<Field>({
    {"scores", "The scores that were used", Field::kText},
    {"statistic", "The chi-squared statistic"},
    {"degrees_of_freedom", "Its degrees of freedom"},
    {"p_value", "The p-value"},
    {"clusters", "The number of clusters"},
});

constexpr Presentation kGroupTestAnswer{
    .columns = kGroupTestColumns,
    .details = kGroupTestDetails,
    .tables = [](const Showing& showing) {
      const Frame& test = showing.frame;
      return captioned_table(showing) + fmt::format("{}: chi-squared {} on {} df, p {}.\n",
                                                    showing.estimator.title,
                                                    fixed(test.number("statistic"), 2),
                                                    fixed(test.number("degrees_of_freedom"), 0),
                                                    p_value_text(test.number("p_value")));
    }};

}  // namespace view
}  // namespace censtau::core
