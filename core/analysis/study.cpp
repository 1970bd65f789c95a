#include "core/analysis/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/analysis/analysis.hpp"
#include "core/regression/aft.hpp"
#include "core/support/failure.hpp"
#include "core/support/memory.hpp"

namespace censtau::core {
namespace {

Estimate analyse_cohort(Frame& frame, const censtau_options& options,
                        const censtau_execution& execution) {
  Cohort cohort(frame.rows());
  for (const std::string name : {"x", "y"}) {
    cohort.times.push_back(Times::from_intervals(name, frame.column(name + "_left").numbers,
                                                 frame.column(name + "_right").numbers, false));
  }
  for (const Frame::Column& column : std::span(frame.columns).subspan(4))
    cohort.add_covariate(column.name, column.numbers);
  if (options.method == CENSTAU_METHOD_GEHAN) {
    const censtau_aft_options regression{
        0,
        options.se == CENSTAU_SE_AUTO ? CENSTAU_SE_SANDWICH : options.se,
        0,
        options.level,
        options.replicates == 0 && options.se == CENSTAU_SE_BOOTSTRAP ? 200 : options.replicates,
        options.seed,
        0};
    return regress(cohort, 1, regression, execution).front();
  }
  const TimePair pair{0, 1};
  return analyse(cohort, {&pair, 1}, options, execution).front();
}

double truth_of(censtau_scenario scenario, censtau_options options,
                const censtau_execution& execution) {
  constexpr std::uint64_t kPopulation = 300'000;
  if (options.method == CENSTAU_METHOD_GEHAN) return scenario.effect;
  require_argument(scenario.effect == 0 || options.adjust != CENSTAU_ADJUST_NONE,
                   "with an effect, a study needs adjusting or the method 'gehan'");
  if (options.measure == CENSTAU_MEASURE_RHO) {
    const Copula copula(static_cast<censtau_copula>(scenario.copula), scenario.tau);
    RandomStream random(0, shared::Purpose::kSimulation, shared::kObservedReplicate);
    double rho = 1;
    for (std::uint64_t i = 0; i < 4 * kPopulation && scenario.tau != 0; ++i) {
      const auto [u, v] = copula.draw(random);
      rho -= 6 * (u - v) * (u - v) / (4 * kPopulation);
    }
    return scenario.tau == 0 && scenario.copula != CENSTAU_COPULA_MIXTURE ? 0 : rho;
  }
  const bool conditional = scenario.design == CENSTAU_DESIGN_TRUNCATED ||
                           scenario.design == CENSTAU_DESIGN_SEMICOMPETING;
  if (!conditional || (scenario.tau == 0 && scenario.copula <= CENSTAU_COPULA_GAUSSIAN))
    return scenario.tau;
  // These two designs' taus are over part of the pairs, so they are taken from one huge cohort.
  // Under truncation, censoring is part of what picks the pairs; otherwise it is lifted.
  scenario.subjects = kPopulation;
  scenario.seed = 0;
  if (scenario.design == CENSTAU_DESIGN_SEMICOMPETING) scenario.censored = scenario.follow_up = 0;
  options.se = CENSTAU_SE_NONE;
  Frame population = Generator(scenario).cohort(shared::kObservedReplicate - 1);
  return analyse_cohort(population, options, execution).value;
}

/// A mean, and its Monte Carlo error.
class Average {
 public:
  void add(double value) {
    if (std::isnan(value)) return;
    const double change = value - mean_;
    mean_ += change / ++count_;
    squares_ += change * (value - mean_);
  }
  [[nodiscard]] double count() const { return count_; }
  [[nodiscard]] double mean() const { return count_ > 0 ? mean_ : kUndefined; }
  [[nodiscard]] double sd() const {
    return count_ > 1 ? std::sqrt(squares_ / (count_ - 1)) : kUndefined;
  }
  [[nodiscard]] double error() const { return sd() / std::sqrt(count_); }

 private:
  double count_ = 0;
  double mean_ = 0;
  double squares_ = 0;
};

/// The distinct words of lists that have semicolons between them, in order.
std::string tally(std::span<const std::string> lists, const char* separator, bool with_counts) {
  std::map<std::string, std::size_t> counts;
  for (const std::string& list : lists) {
    for (std::size_t begin = 0, end = 0; begin < list.size(); begin = end + 1) {
      end = std::min(list.find(';', begin), list.size());
      ++counts[list.substr(begin, end - begin)];
    }
  }
  std::string text;
  for (const auto& [word, count] : counts)
    text +=
        (text.empty() ? "" : separator) + (with_counts ? fmt::format("{} {}", word, count) : word);
  return text;
}

}  // namespace

Frame run_study(const censtau_scenario& scenario, std::uint64_t first, std::size_t count,
                std::span<const std::int32_t> methods, const censtau_options& given,
                const censtau_execution& execution) {
  constexpr double kBytesARun = 2000;
  require_memory(kBytesARun * static_cast<double>(count) * static_cast<double>(methods.size()),
                 fmt::format("{} runs", count));
  const Generator generator(scenario);
  Workers workers(execution.threads, execution.progress, execution.user_data);
  // Each run has a thread to itself, and polls for the whole study.
  censtau_execution alone = execution;
  alone.threads = 1;
  alone.user_data = &workers;
  alone.progress = [](double /*fraction*/, void* all) {
    return static_cast<Workers*>(all)->cancelled() ? 1 : 0;
  };
  const auto options_for = [&](std::int32_t method, std::uint64_t run) {
    censtau_options options = given;
    options.design = scenario.design;
    options.method = method;
    options.seed = given.seed + run;
    require_argument(
        (method == CENSTAU_METHOD_GEHAN) == (methods[0] == CENSTAU_METHOD_GEHAN),
        "'gehan' estimates something else than the other methods, so it needs its own study");
    return options;
  };
  Frame frame;
  frame.note("truth", truth_of(scenario, options_for(methods[0], 0), alone));

  std::vector<Estimate> estimates(count * methods.size());
  workers.for_each(count, [&](std::size_t r) {
    Frame cohort = generator.cohort(first + r);
    for (std::size_t m = 0; m < methods.size(); ++m) {
      Estimate& estimate = estimates[r * methods.size() + m];
      estimate = analyse_cohort(cohort, options_for(methods[m], first + r), alone);
      estimate.replicates = {};
    }
    workers.advance(1 / static_cast<double>(count));
  });
  frame.note("backend", censtau_name(CENSTAU_ENUM_BACKEND,
                                     std::ranges::max(estimates, {}, &Estimate::backend).backend));
  for (std::size_t e = 0; e < estimates.size(); ++e) {
    const Estimate& estimate = estimates[e];
    const std::size_t run = first + e / methods.size();
    std::string codes;
    for (const auto& warning : estimate.warnings)
      codes += (codes.empty() ? "" : ";") + warning.code;
    frame.add({{"run", static_cast<double>(run)},
               {"method", censtau_name(CENSTAU_ENUM_METHOD, estimate.method)},
               {"estimate", estimate.value},
               {"se", estimate.se},
               {"ci_low", estimate.ci_low},
               {"ci_high", estimate.ci_high},
               {"p_value", estimate.p_value},
               {"warnings", codes}});
  }
  return frame;
}

Frame summarise_runs(const Runs& runs, double truth, double alpha) {
  Average errors, squares, ses, covered, rejected;
  double largest_se = kUndefined;
  for (std::size_t r = 0; r < runs.estimate.size(); ++r) {
    errors.add(runs.estimate[r] - truth);
    squares.add(std::pow(runs.estimate[r] - truth, 2));
    ses.add(runs.se[r]);
    largest_se = std::fmax(largest_se, runs.se[r]);
    if (!std::isnan(runs.ci_low[r]))
      covered.add(runs.ci_low[r] <= truth && truth <= runs.ci_high[r] ? 1 : 0);
    if (!std::isnan(runs.p_value[r])) rejected.add(runs.p_value[r] < alpha ? 1 : 0);
  }
  const auto total = static_cast<double>(runs.estimate.size());
  Frame frame;
  frame.add({{"method", tally(runs.method, "/", false)},
             {"runs", total},
             {"undefined", total - errors.count()},
             {"truth", truth},
             {"mean", truth + errors.mean()},
             {"bias", errors.mean()},
             {"bias_mc", errors.error()},
             {"sd", errors.sd()},
             {"sd_mc", errors.sd() / std::sqrt(2 * (errors.count() - 1))},
             {"mean_se", ses.mean()},
             {"mean_se_mc", ses.error()},
             {"mse", squares.mean()},
             {"mse_mc", squares.error()},
             {"coverage", covered.mean()},
             {"coverage_mc", covered.error()},
             {"rejection", rejected.mean()},
             {"rejection_mc", rejected.error()},
             {"warned", tally(runs.warnings, "; ", true)},
             {"largest_se", largest_se}});
  if (covered.count() < total && ses.count() + total - errors.count() > 0) {
    frame.warn(
        "undefined_runs",
        fmt::format("{} of {} runs gave no interval; each figure is over the runs that have it",
                    total - covered.count(), total));
  }
  return frame;
}

}  // namespace censtau::core
