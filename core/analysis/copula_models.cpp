#include "core/analysis/copula_models.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/analysis/job.hpp"
#include "core/analysis/ordered_times.hpp"
#include "core/data/derived_times.hpp"
#include "core/estimators/copula/diagnostics.hpp"
#include "core/estimators/copula/predictions.hpp"
#include "core/estimators/copula/terms.hpp"
#include "core/estimators/pairs/pair_report.hpp"
#include "core/inference/follow_up_support.hpp"
#include "core/model/thresholds.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

constexpr TimePair kBothTimes{0, 1};

Cohort as_modelled(const Request& asked) {
  asked.cohort.require_subjects();
  Cohort cohort = asked.cohort;
  cohort.times.clear();
  const RowList entries = copula::with_role(cohort.covariates, "entry");
  for (const std::size_t t : {0, 1}) {
    asked.cohort.require_time(asked.times[t]);
    Times time = opened(asked.cohort.times[asked.times[t]], true);
    const auto without = [&](const char* cause, auto wrong) {
      time = cohort.without_invalid(
          time, {time.name(), cause, rows_where(time.size(), [&](std::size_t i) {
                   return !time.is_missing(i) && wrong(i);
                 })});
    };
    if (!has_splines(asked.options))
      without("the event is not after 0, which only the default margins, 'spline', allow",
              [&](std::size_t i) { return time.right()[i] <= 0; });
    if (!entries.empty()) {
      const std::vector<double>& entry = cohort.covariates[entries[t % entries.size()]].values;
      without("the subject leaves before its entry", [&](std::size_t i) {
        return time.right()[i] < kInfinity ? time.right()[i] < entry[i] ||
                                                 (time.right()[i] == entry[i] && !time.is_exact(i))
                                           : time.left()[i] < entry[i];
      });
    }
    cohort.times.push_back(time);
  }
  return cohort;
}

/// Fits each group. `use` is given its findings, and its fit if there is one.
class GroupFits {
 public:
  explicit GroupFits(const Request& asked)
      : cohort(as_modelled(asked)), options(asked.options), execution_(asked.execution) {
    if (options[kSe] == CENSTAU_SE_AUTO) options.set(kSe, CENSTAU_SE_DELTA);
    if (options[kReplicates] == 0) options.set(kReplicates, 500);
  }

  void for_each(const std::function<void(std::size_t, Estimate&, const copula::Selection*,
                                         const Context&)>& use) const {
    Engine engine(execution_);
    const Subsets subsets(cohort, {&kBothTimes, 1});
    const Context context{options, *engine.backend, engine.workers, engine.simd,
                          1 / static_cast<double>(subsets.size())};
    engine.workers.for_each(subsets.size(), [&](std::size_t s) {
      const Subset subset = subsets.make(s);
      const std::vector<Times>& times = subset.sample.times;
      Estimate found;
      describe_sample(found, cohort, subset, kBothTimes);
      std::optional<copula::Selection> fits;
      try {
        if (subset.sample.size >= 2 && check_ordered(found, times[0], times[1]))
          fits.emplace(subset.sample, context);
      } catch (const Failure& failure) {
        // A covariate may be constant in one group and serve in the others.
        if (cohort.groups.empty() || failure.status() != CENSTAU_INVALID_DATA) throw;
        found.warn("singular_design", {"{}", failure.what()});
      }
      if (fits) {
        warn_if_ordered(found, times[0], times[1]);
        copula::describe_fit(found, *fits, options);
        copula::diagnose(found, *fits);
      }
      found.backend = engine.backend->kind();
      warn_of_backend(found, *engine.backend);
      use(subset.group, found, fits && !fits->ranked().empty() ? &*fits : nullptr, context);
    });
  }
  [[nodiscard]] std::size_t groups() const {
    return std::max<std::size_t>(1, cohort.group_labels.size());
  }

  Cohort cohort;
  Options options;

 private:
  const censtau_execution& execution_;
};

void warn_if_extrapolated(Estimate& tau, const Sample& sample) {
  double unseen = 0;
  for (std::size_t side = 0; side < 4; ++side) {
    const censtau_censoring_counts& counts = sample.times[side / 2].censoring();
    if ((side % 2 == 1 ? counts.left : counts.right) > 0)
      unseen = std::max(
          unseen, FollowUpSupport(sample.times[side / 2], side % 2 == 1).unseen_before(kInfinity));
  }
  if (unseen <= thresholds::kTolerableUnseenMass) return;
  tau.estimand += ", extrapolated beyond follow-up";
  if (unseen <= thresholds::kMostUnseenMass) return;
  tau.warn("mass_beyond_follow_up",
           {"an estimated {:.0f}% of subjects have an event outside follow-up, where only the "
            "family's shape gives tau",
            100 * unseen},
           {}, "{>copula-check} compares the fit with the data inside it");
}

/// The frames of the groups in order, each with its findings.
Frame joined(std::span<const Frame> frames, const Cohort& cohort) {
  Frame all;
  for (std::size_t g = 0; g < frames.size(); ++g)
    all.append(frames[g],
               cohort.groups.empty() ? std::nullopt : std::optional(cohort.group_labels[g]));
  if (frames.size() == 1) all.details = frames[0].details;
  return all;
}

}  // namespace

Answer run_copula(const Request& asked) {
  const GroupFits groups(asked);
  const std::vector<copula::TauPattern> patterns = copula::tau_patterns(groups.cohort);
  std::vector<std::string> names{"tau"};
  for (const copula::TauPattern& pattern : patterns) names.push_back(pattern.name);
  for (const copula::Regressor& regressor :
       copula::regressors_of(groups.cohort.covariates, groups.options))
    names.push_back(regressor.name);
  std::vector<Estimate> estimates(groups.groups() * names.size());
  groups.for_each([&](std::size_t group, Estimate& found, const copula::Selection* fits,
                      const Context& context) {
    const std::span terms = std::span(estimates).subspan(group * names.size(), names.size());
    found.method = CENSTAU_METHOD_COPULA;
    found.se_method = context.options[kSe];
    found.level = context.options[kLevel];
    found.y = found.x + " and " + found.y;
    found.estimand = fmt::format("Kendall's tau of the copula{}",
                                 names.size() > 1 ? ", given the covariates" : "");
    if (asked.options.changed(kRefits) && found.se_method != CENSTAU_SE_BOOTSTRAP)
      found.warn("option_ignored", "only {--se=bootstrap} takes {--replicates}");
    for (std::size_t t = 0; t < terms.size(); ++t) {
      terms[t] = found;
      terms[t].x = names[t];
      if (t > 0) terms[t].details.clear();
      if (t > patterns.size()) terms[t].measure = CENSTAU_MEASURE_COEFFICIENT;
    }
    if (fits == nullptr) return;
    copula::fill_terms(terms, *fits, patterns, context);
    warn_if_extrapolated(terms[0], fits->layout().subjects.sample);
  });
  return estimates;
}

Answer run_copula_predict(const Request& asked) {
  const GroupFits groups(asked);
  const Numbers given = asked.options[kGivenCovariates];
  std::string names;
  RowList used = rows_where(groups.cohort.covariates.size(), [&](std::size_t c) {
    return groups.cohort.covariates[c].role != "entry";
  });
  for (const std::size_t c : used)
    names += (names.empty() ? "" : ",") + groups.cohort.covariates[c].name;
  require_argument(given.empty() || given.size() == used.size(),
                   fmt::format("given needs {} values: {}", used.size(), names));
  const auto points = survival_points(Job(groups.cohort, {&kBothTimes, 1}, asked.options));
  std::vector<Frame> frames(groups.groups());
  groups.for_each([&](std::size_t group, Estimate& found, const copula::Selection* fits,
                      const Context& context) {
    static_cast<Findings&>(frames[group]) = found;
    if (fits == nullptr) return;
    std::vector<double> covariates = fits->mean_covariates();
    for (std::size_t k = 0; k < given.size(); ++k) covariates[used[k]] = given[k];
    copula::add_predictions(frames[group], *fits, points, covariates, context.options[kLevel]);
    context.workers.advance(context.share);
  });
  Frame all = joined(frames, groups.cohort);
  if (!names.empty()) all.note("covariates", names);
  return all;
}

Answer run_copula_check(const Request& asked) {
  GroupFits groups(asked);
  groups.options.set(kSe, CENSTAU_SE_NONE);
  if (!copula::with_role(groups.cohort.covariates, "entry").empty())
    throw Failure(CENSTAU_INVALID_DATA,
                  "under delayed entry there is no nonparametric tau to check the fit against");
  Cohort plain = groups.cohort;
  plain.covariates.clear();
  constexpr std::array<std::size_t, 2> kTimes{0, 1};
  const Request without{plain, kTimes, asked.options, asked.execution};
  const std::vector<Window> windows = curve_windows(without, asked.options);
  Frame curve = std::get<Frame>(run_curve(without));
  std::vector<double> fitted(curve.rows(), kUndefined);
  std::vector<Frame> frames(groups.groups());
  groups.for_each(
      [&](std::size_t group, Estimate& found, const copula::Selection* fits, const Context&) {
        static_cast<Findings&>(frames[group]) = found;
        if (fits != nullptr)
          std::ranges::copy(copula::fitted_taus(*fits, windows), &fitted[group * windows.size()]);
      });
  curve.column("model").numbers = fitted;
  const Frame found = joined(frames, groups.cohort);
  for (const Warning& warning : found.warnings) curve.absorb(warning);
  curve.details.insert(curve.details.end(), found.details.begin(), found.details.end());
  return curve;
}

}  // namespace censtau::core
