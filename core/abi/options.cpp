// The option structs: their defaults, and each field as the named option that it stands for.
#include "core/abi/guard.hpp"
#include "core/analysis/designs.hpp"
#include "core/analysis/table.hpp"
#include "core/estimators/imputation/imputed_method.hpp"
#include "core/estimators/regression/adjusted.hpp"
#include "core/estimators/regression/aft.hpp"
#include "core/estimators/simulation/scenario.hpp"
#include "core/estimators/weighting/pair_ipcw.hpp"
#include "core/model/option_values.hpp"

namespace censtau::core {
namespace {

class StructFields {
 public:
  void operator()(const OptionSpec& option, std::initializer_list<double> values) {
    options_.put(option, value_from_numbers(option, option.name, values));
  }
  void operator()(const OptionSpec& option, double value) { (*this)(option, {value}); }
  void operator()(const OptionSpec& option, std::int32_t value) {
    (*this)(option, static_cast<double>(value));
  }
  void operator()(const OptionSpec& option, std::uint64_t value) {
    options_.put(option, value_from_whole(option, option.name, value));
  }
  Options done() { return std::move(options_); }

 private:
  Options options_;
};

}  // namespace

Options read_options(const censtau_options* supplied) {
  const censtau_options o = read_sized(supplied, censtau_options_init, "options");
  const censtau_smooth_axis& x = o.smooth_x;
  const censtau_smooth_axis& y = o.smooth_y;
  StructFields take;
  take(kDesign, o.design);
  take(kMeasure, o.measure);
  take(kSe, o.se);
  take(kLevel, o.level);
  take(kReplicates, o.replicates);
  take(kSeed, o.seed);
  take(kCensoring, o.censoring);
  take(kGapGiven, o.gap);
  take(kEarliest, o.earliest);
  take(kImputations, o.imputations);
  take(kImputeFrom, o.impute_from);
  take(kAdjustScale, o.adjust);
  take(kGrid, {static_cast<double>(x.grid_size), static_cast<double>(y.grid_size)});
  take(kGridRange, {x.grid_low, x.grid_high, y.grid_low, y.grid_high});
  take(kPenalty, {x.penalty, y.penalty});
  take(kScale, o.smooth_scale);
  take(kBasis, o.smooth_basis);
  // A regression's method is let through, since a study or an NPMLE does not read the field.
  require_enumerator(CENSTAU_ENUM_METHOD, o.method, "method");
  Options options = take.done();
  options.set(kMethod, o.method);
  return options;
}

Options read_options(const censtau_aft_options* supplied) {
  const censtau_aft_options o = read_sized(supplied, censtau_aft_options_init, "options");
  StructFields take;
  take(kRegressionSe, o.se);
  take(kIdentity, o.identity);
  take(kLevel, o.level);
  take(kRefits, o.replicates);
  take(kSeed, o.seed);
  take(kInverseClusterSize, static_cast<double>(o.inverse_cluster_size));
  return take.done();
}

Options read_options(const censtau_scenario* supplied) {
  const censtau_scenario s = read_sized(supplied, censtau_scenario_init, "scenario");
  StructFields take;
  take(kSubjects, s.subjects);
  take(kDesign, s.design);
  take(kCopula, s.copula);
  take(kMargins, s.margins);
  take(kDropOut, s.censoring);
  take(kTrueTau, s.tau);
  take(kCensoredShare, s.censored);
  take(kFollowUp, s.follow_up);
  take(kVisitGap, s.visit_gap);
  take(kFirstVisit, s.first_visit);
  take(kVisits, s.visits);
  take(kYFactor, s.y_factor);
  take(kEffect, s.effect);
  take(kSeed, s.seed);
  take(kLostEarly, s.lost_early);
  return take.done();
}

censtau_execution read_execution(const censtau_execution* supplied) {
  const censtau_execution execution = read_sized(supplied, censtau_execution_init, "execution");
  StructFields check;
  check(kBackend, execution.backend);
  check(kSimd, execution.simd);
  check(kThreads, execution.threads);
  check(kDevice, execution.device);
  return execution;
}

}  // namespace censtau::core

using namespace censtau::core;

void censtau_options_init(censtau_options* options, size_t size) {
  const Options none;
  censtau_options defaults{};
  defaults.level = none[kLevel];
  defaults.seed = none[kSeed];
  defaults.earliest = none[kEarliest];
  defaults.imputations = none[kImputations];
  init_sized(options, size, defaults);
}

void censtau_aft_options_init(censtau_aft_options* options, size_t size) {
  const Options none;
  censtau_aft_options defaults{};
  defaults.level = none[kLevel];
  defaults.seed = none[kSeed];
  init_sized(options, size, defaults);
}

void censtau_scenario_init(censtau_scenario* scenario, size_t size) {
  const Options none;
  censtau_scenario defaults{};
  defaults.subjects = none[kSubjects];
  defaults.tau = none[kTrueTau];
  defaults.y_factor = none[kYFactor];
  defaults.seed = none[kSeed];
  init_sized(scenario, size, defaults);
}

void censtau_execution_init(censtau_execution* execution, size_t size) {
  init_sized(execution, size, censtau_execution{});
}
