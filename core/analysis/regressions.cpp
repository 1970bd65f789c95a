#include "core/analysis/regressions.hpp"

#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

struct GroupPath {
  /// A result for each term, with its description and warnings but no value.
  std::vector<Estimate> terms;
  /// The path has no points if it could not be fitted.
  LassoPath path;
};

double nonzero_terms(const PathPoint& point) {
  return static_cast<double>(
      std::ranges::count_if(point.standardised, [](double b) { return b != 0; }));
}

void warn_of_path(GroupPath& group) {
  const LassoPath& path = group.path;
  for (std::size_t k = 0; k < path.deviations.size(); ++k) {
    if (path.deviations[k] == 0)
      group.terms[k].warn("singular_design", "the covariate is constant", "its coefficient is 0");
  }
  const auto lightest = std::ranges::min_element(path.points, {}, &PathPoint::lambda);
  if (path.points.size() < 2 || path.chosen != lightest - path.points.begin()) return;
  for (Estimate& term : group.terms)
    term.warn("penalty_search_incomplete",
              "cross-validation chose the smallest penalty tried, and a smaller one, or none, may "
              "do better");
}

/// The gap bounds the objective's distance from its minimum. The 1e-9 allows for an objective of 0.
void warn_if_not_converged(Findings& findings, const PathPoint& point) {
  if (point.gap <= thresholds::kMostPenalisedGap * point.objective + 1e-9) return;
  findings.warn("not_converged",
                {"at lambda {:.4g} the objective may be up to {:.2g} above its minimum",
                 point.lambda, point.gap});
}

std::vector<GroupPath> fit_groups(const Request& request, Shown shown) {
  Options options = request.options;
  require_argument(options[kLoss] == RankLoss::kGehan,
                   "a penalty needs the loss 'gehan', which is convex");
  require_argument(
      options[kRegressionSe] == CENSTAU_SE_AUTO || options[kRegressionSe] == CENSTAU_SE_NONE,
      "penalised coefficients are shrunk and selected, and have no standard errors");
  options.set(kRegressionSe, CENSTAU_SE_NONE);
  const std::optional<Cohort> changed =
      checked_for_regression(request.cohort, request.times[0], options);
  const Cohort& cohort = changed ? *changed : request.cohort;
  Engine engine(request.execution);
  const TimePair itself{request.times[0], request.times[0]};
  const Subsets subsets(cohort, {&itself, 1});
  const Context context{options, *engine.backend, engine.workers, engine.simd,
                        1 / static_cast<double>(subsets.size())};
  std::vector<GroupPath> groups(subsets.groups());
  engine.workers.for_each(subsets.size(), [&](std::size_t s) {
    const Subset subset = subsets.make(s);
    GroupPath& group = groups[subset.group];
    group.terms.resize(cohort.covariates.size());
    for (std::size_t k = 0; k < group.terms.size(); ++k)
      describe_term(group.terms[k], cohort, subset, k, options);
    if (subset.sample.size < 2) return;
    const Sample sample = subset.sample.in_value_order();
    const Times time = on_model_scale(sample.times[0], options[kIdentity]);
    if (!check_two_sided(group.terms, time)) return;
    try {
      group.path = fit_path(sample, time, shown, context);
      warn_of_path(group);
    } catch (const Failure& failure) {
      if (cohort.groups.empty() || failure.status() != CENSTAU_INVALID_DATA) throw;
      for (Estimate& term : group.terms) term.warn("too_few_subjects", {"{}", failure.what()});
    }
  });
  for (GroupPath& group : groups) note_backend(group.terms, *engine.backend);
  return groups;
}

void add_terms(std::vector<Estimate>& estimates, const GroupPath& group, const PathPoint& point,
               const Options& options) {
  const double in_use = nonzero_terms(point);
  for (std::size_t k = 0; k < group.terms.size(); ++k) {
    Estimate& term = estimates.emplace_back(group.terms[k]);
    term.estimand += ", shrunk towards 0";
    // The path is fitted on standardised covariates; this returns to the covariate's units.
    term.value = point.standardised[k] == 0 ? 0 : point.standardised[k] / group.path.deviations[k];
    term.note("lambda", point.lambda);
    term.note("l1_ratio", options[kL1Ratio]);
    term.note("standardised", point.standardised[k]);
    term.note("terms", in_use);
    term.note("objective", point.objective);
    term.note("optimality_gap", point.gap);
    if (group.path.chosen) term.note("cv_loss", point.validation_loss);
    if (!options[kIdentity]) term.note("time_ratio", std::exp(term.value));
    warn_if_not_converged(term, point);
  }
}

}  // namespace

Answer run_aft(const Request& request) {
  if (!request.options.has(kLasso)) {
    require_argument(!request.options.changed(kL1Ratio) && !request.options.changed(kFolds),
                     "l1_ratio and folds need lasso");
    return regress(request.cohort, request.times[0], request.options, request.execution);
  }
  std::vector<Estimate> estimates;
  for (const GroupPath& group : fit_groups(request, Shown::kChosenPoint)) {
    const std::vector<PathPoint>& points = group.path.points;
    if (points.empty()) estimates.insert(estimates.end(), group.terms.begin(), group.terms.end());
    for (std::size_t p = 0; p < points.size(); ++p) {
      if (group.path.chosen.value_or(p) == p)
        add_terms(estimates, group, points[p], request.options);
    }
  }
  return estimates;
}

Answer run_aft_path(const Request& request) {
  const std::vector<GroupPath> groups = fit_groups(request, Shown::kEveryPoint);
  Frame frame;
  std::vector<const PathPoint*> rows;
  for (const auto& [terms, path] : groups) {
    Findings findings = terms[0];
    for (std::size_t p = 0; p < path.points.size(); ++p) {
      const PathPoint& point = *rows.emplace_back(&path.points[p]);
      if (terms[0].group) frame.add({{"group", *terms[0].group}});
      frame.add({{"lambda", point.lambda},
                 {"terms", nonzero_terms(point)},
                 {"objective", point.objective},
                 {"optimality_gap", point.gap}});
      if (path.chosen)
        frame.add({{"cv_loss", point.validation_loss}, {"chosen", p == path.chosen ? 1.0 : 0.0}});
    }
    if (!path.points.empty())
      warn_if_not_converged(findings, std::ranges::max(path.points, {}, [](const PathPoint& point) {
                              return point.gap;
                            }));
    frame.add_warnings(findings, terms[0].group.value_or(""));
  }
  for (std::size_t k = 0; k < groups[0].terms.size(); ++k) {
    Frame::Column column{"b_" + groups[0].terms[k].x, {}, {}};
    for (const PathPoint* point : rows) column.numbers.push_back(point->standardised[k]);
    if (std::ranges::count(column.numbers, 0) < std::ssize(rows))
      frame.columns.push_back(std::move(column));
  }
  frame.note("backend", kBackendNames[groups[0].terms[0].backend]);
  return frame;
}

}  // namespace censtau::core
