#include "core/analysis/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/analysis/analysis.hpp"
#include "core/analysis/copula_models.hpp"
#include "core/estimators/regression/adjusted.hpp"
#include "core/estimators/regression/aft.hpp"
#include "core/estimators/simulation/summary.hpp"
#include "core/estimators/weighting/dabrowska.hpp"
#include "core/support/failure.hpp"
#include "core/support/memory.hpp"

namespace censtau::core {
namespace {

bool estimates_effect(std::int32_t method) {
  return method != CENSTAU_METHOD_COPULA && regression_by(method) != nullptr;
}

/// Analyses one simulated cohort, whose first four columns are the ends of x and y and whose others
/// are covariates.
Estimate analyse_cohort(Frame& frame, const Options& options, const censtau_execution& execution) {
  Cohort cohort(frame.rows());
  for (const std::string name : {"x", "y"}) {
    cohort.times.push_back(Times::from_intervals(name, frame.column(name + "_left").numbers,
                                                 frame.column(name + "_right").numbers, false));
  }
  for (const Frame::Column& column : std::span(frame.columns).subspan(4))
    cohort.add_covariate(column.name, column.numbers);
  if (options[kMethod] == CENSTAU_METHOD_COPULA) {
    require_argument(options[kDesign] == CENSTAU_DESIGN_PARALLEL &&
                         options[kMeasure] == CENSTAU_MEASURE_TAU && !options.has(kWithin),
                     "a copula is studied for the whole tau of the parallel design");
    // The scenario and the copula model each have an option named margins, so the model's is reset.
    Options copula_options = options;
    copula_options.set(kModelMargins, 0);
    return std::get<std::vector<Estimate>>(
               run_copula({cohort, std::array<std::size_t, 2>{0, 1}, copula_options, execution}))
        .front();
  }
  if (const Estimator* regression = regression_by(options[kMethod])) {
    Options regression_options = options;
    if (regression_options[kSe] != CENSTAU_SE_BOOTSTRAP &&
        regression_options[kSe] != CENSTAU_SE_NONE)
      regression_options.set(kSe, CENSTAU_SE_AUTO);
    if (regression_options[kSe] == CENSTAU_SE_BOOTSTRAP && regression_options[kReplicates] == 0)
      regression_options.set(kReplicates, 200);
    if (options[kMethod] == CENSTAU_METHOD_LOGRANK)
      regression_options.set(kLoss, RankLoss::kLogrank);
    const std::size_t y = 1;
    return std::get<std::vector<Estimate>>(
               regression->run({cohort, {&y, 1}, regression_options, execution}))
        .front();
  }
  const TimePair pair{0, 1};
  return analyse(cohort, {&pair, 1}, options, execution, {0, {}, {}, false}).front();
}

constexpr std::uint64_t kPopulation = 300'000;

/// Approximates the estimand by its estimate in one very large cohort in which every event is seen.
double truth_in_population(const Scenario& studied, const Options& requested,
                           const censtau_execution& execution) {
  Scenario scenario = studied.uncensored();
  scenario.subjects = 2 * kPopulation;
  scenario.seed = 0;
  scenario.effect = 0;
  Frame population = Generator(scenario).cohort(shared::kObservedReplicate - 1);
  const Window window(requested);
  const bool serial = scenario.design == CENSTAU_DESIGN_SERIAL;
  // Adjusted times are those at the mean covariates. Half of the subjects are treated and the other
  // covariate has a mean of 0, so they are exp(effect / 2) times the baseline's.
  const double time_ratio_at_mean = std::exp(studied.effect / 2);
  Frame pairs;
  for (const char* end : {"_left", "_right"}) {
    for (const std::string time : {"x", "y"}) {
      const std::vector<double>& first = population.column("x_left").numbers;
      const std::vector<double>& values = population.column(time + end).numbers;
      std::vector<double>& kept = pairs.column(time + end).numbers;
      for (std::size_t i = 0; i < values.size(); ++i) {
        if (!serial || first[i] <= window.x.high)
          kept.push_back(time_ratio_at_mean * (values[i] - (serial && time == "y" ? first[i] : 0)));
      }
    }
  }
  Options options = window.put_into({});
  options.set(kDesign, scenario.design == CENSTAU_DESIGN_SEMICOMPETING ? scenario.design
                                                                       : CENSTAU_DESIGN_PARALLEL);
  options.set(kMeasure, requested[kRestricted] || requested[kMethod] == CENSTAU_METHOD_SPEARMAN
                            ? CENSTAU_MEASURE_RHO
                            : requested[kMeasure]);
  options.set(kRestricted, requested[kRestricted]);
  options.set(kSe, CENSTAU_SE_NONE);
  const double truth =
      pairs.rows() < 2 ? kUndefined : analyse_cohort(pairs, options, execution).value;
  require_argument(!std::isnan(truth), "in this scenario the window holds almost no event");
  return truth;
}

/// The value that the method should estimate in this scenario.
double truth_of(Scenario scenario, Options options, const censtau_execution& execution) {
  if (estimates_effect(options[kMethod])) return scenario.effect;
  require_argument(scenario.effect == 0 || options.changed(kAdjustScale) ||
                       options[kMethod] == CENSTAU_METHOD_COPULA,
                   "with an effect, a study needs adjusting or the method 'gehan'");
  if (!Window(options).is_whole() || scenario.design == CENSTAU_DESIGN_ILLNESS_DEATH)
    return truth_in_population(scenario, options, execution);
  if (options[kMeasure] == CENSTAU_MEASURE_RHO || options[kRestricted] ||
      options[kMethod] == CENSTAU_METHOD_SPEARMAN) {
    // For uniform margins rho = 1 - 6 E[(U - V)^2], which is found by Monte Carlo.
    const Copula copula(scenario.copula, scenario.tau);
    RandomStream random(0, shared::Purpose::kSimulation, shared::kObservedReplicate);
    if (scenario.tau == 0 && scenario.copula != CENSTAU_COPULA_MIXTURE) return 0;
    double rho = 1;
    for (std::uint64_t i = 0; i < 4 * kPopulation; ++i) {
      const auto [u, v] = copula.draw(random);
      rho -= 6 * (u - v) * (u - v) / (4 * kPopulation);
    }
    return rho;
  }
  const bool conditional = scenario.design == CENSTAU_DESIGN_TRUNCATED ||
                           scenario.design == CENSTAU_DESIGN_SEMICOMPETING;
  if (!conditional || (scenario.tau == 0 && scenario.copula <= CENSTAU_COPULA_GAUSSIAN))
    return scenario.tau;
  // These two designs' taus are over part of the pairs, so they are taken from one huge cohort.
  // Under truncation, censoring is part of what picks the pairs; otherwise it is lifted.
  scenario.subjects = kPopulation;
  scenario.seed = 0;
  if (scenario.design == CENSTAU_DESIGN_SEMICOMPETING) scenario = scenario.uncensored();
  options.set(kSe, CENSTAU_SE_NONE);
  Frame population = Generator(scenario).cohort(shared::kObservedReplicate - 1);
  return analyse_cohort(population, options, execution).value;
}

Frame runs_at(double size, const Request& request) {
  Options options = request.options;
  if (options[kStudyAdjusts]) options.set(kAdjustScale, CENSTAU_ADJUST_LOG);
  std::vector<std::int32_t> studied;
  for (const double method : options[kStudied])
    studied.push_back(static_cast<std::int32_t>(method));
  return run_study({options, static_cast<std::uint64_t>(size)}, options[kRun], options[kRunCount],
                   studied, options, request.execution);
}

}  // namespace

Frame run_study(const Scenario& scenario, std::uint64_t first, std::size_t count,
                std::span<const std::int32_t> methods, const Options& requested,
                const censtau_execution& execution) {
  require_argument(count > 0 && !methods.empty(), "a study needs at least one run and one method");
  require_runs(first, count);
  constexpr double kBytesARun = 2000;
  require_memory(kBytesARun * static_cast<double>(count) * static_cast<double>(methods.size()),
                 fmt::format("{} runs", count));
  const Generator generator(scenario);
  Workers workers(execution.threads, execution.progress, execution.user_data);
  // Each run has a thread to itself, and polls for the whole study.
  censtau_execution single_threaded = execution;
  single_threaded.threads = 1;
  single_threaded.user_data = &workers;
  single_threaded.progress = [](double /*fraction*/, void* all) {
    return static_cast<Workers*>(all)->cancelled() ? 1 : 0;
  };
  const auto options_for = [&](std::int32_t method, std::uint64_t run) {
    Options options = requested;
    options.set(kDesign, scenario.design);
    options.set(kMethod, method);
    options.set(kSeed, requested[kSeed] + run);
    require_argument(
        estimates_effect(method) == estimates_effect(methods[0]),
        "a regression estimates something else than the other methods, so it needs its own study");
    require_argument(
        requested[kMeasure] == CENSTAU_MEASURE_RHO ||
            (method == CENSTAU_METHOD_SPEARMAN) == (methods[0] == CENSTAU_METHOD_SPEARMAN),
        "'spearman' estimates rho, so beside other methods it needs the measure 'rho'");
    return options;
  };
  Frame frame;
  frame.note("truth", truth_of(scenario, options_for(methods[0], 0), single_threaded));

  std::vector<Estimate> estimates(count * methods.size());
  workers.for_each(count, [&](std::size_t r) {
    Frame cohort = generator.cohort(first + r);
    for (std::size_t m = 0; m < methods.size(); ++m) {
      Estimate& estimate = estimates[r * methods.size() + m];
      estimate = analyse_cohort(cohort, options_for(methods[m], first + r), single_threaded);
      estimate.replicates = {};
    }
    workers.advance(1 / static_cast<double>(count));
  });
  frame.note("backend", kBackendNames[std::ranges::max(estimates, {}, &Estimate::backend).backend]);
  for (std::size_t e = 0; e < estimates.size(); ++e) {
    const Estimate& estimate = estimates[e];
    const std::size_t run = first + e / methods.size();
    frame.add({{"run", static_cast<double>(run)},
               {"method", method_names()[estimate.method]},
               {"estimate", estimate.value},
               {"se", estimate.se},
               {"ci_low", estimate.ci_low},
               {"ci_high", estimate.ci_high},
               {"p_value", estimate.p_value},
               {"warnings", estimate.codes()}});
  }
  return frame;
}

Answer run_study_runs(const Request& request) {
  const Options& options = request.options;
  require_argument(options[kSizes].size() == 1, "a range of runs takes one n");
  return runs_at(options[kSizes][0], request);
}

Answer run_whole_study(const Request& request) {
  const std::size_t method_count = request.options[kStudied].size();
  Frame all;
  for (const double size : request.options[kSizes]) {
    Frame runs = runs_at(size, request);
    for (std::size_t m = 0; m < method_count; ++m) {
      const auto of_method = [&](const auto& values) {
        std::decay_t<decltype(values)> selected;
        for (std::size_t row = m; row < values.size(); row += method_count)
          selected.push_back(values[row]);
        return selected;
      };
      const auto numbers = [&](const char* name) { return of_method(runs.column(name).numbers); };
      all.add({{"n", size}});
      all.append(summarise_runs({of_method(runs.column("method").texts), numbers("estimate"),
                                 numbers("se"), numbers("ci_low"), numbers("ci_high"),
                                 numbers("p_value"), of_method(runs.column("warnings").texts)},
                                std::get<double>(runs.details.front().value),
                                1 - request.options[kLevel]));
    }
    all.details = runs.details;
  }
  return all;
}

}  // namespace censtau::core
