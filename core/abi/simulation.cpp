#include <cmath>

#include "core/abi/guard.hpp"
#include "core/analysis/study.hpp"
#include "core/backend/shared/philox.hpp"

using namespace censtau::core;

namespace {

censtau_scenario read_scenario(const censtau_scenario* given, uint64_t first, size_t count) {
  const censtau_scenario s = read_sized(given, censtau_scenario_init, "scenario");
  require_enumerator(CENSTAU_ENUM_DESIGN, s.design, "design");
  require_enumerator(CENSTAU_ENUM_COPULA, s.copula, "copula");
  require_enumerator(CENSTAU_ENUM_MARGINS, s.margins, "margins");
  require_enumerator(CENSTAU_ENUM_CENSORING, s.censoring, "censoring");
  require_argument(s.subjects >= 2 && s.subjects <= kMaxSubjects,
                   "there must be from 2 to 1e9 subjects");
  require_argument(std::abs(s.tau) <= 0.98, "tau must be from -0.98 to 0.98");
  require_argument(s.censored >= 0 && s.censored <= 0.99,
                   "the censored share must be from 0 to 0.99");
  for (const double time : {s.follow_up, s.visit_gap, s.first_visit}) {
    require_argument(time >= 0 && time < kInfinity,
                     "follow-up and visits must be finite and not negative");
  }
  require_argument(s.y_factor > 0 && s.y_factor < kInfinity, "y's factor must be positive");
  require_argument(std::abs(s.effect) <= 10, "the effect must be from -10 to 10");
  const bool visited = s.visit_gap > 0;
  require_argument(visited || (s.first_visit == 0 && s.visits == 0),
                   "visits need a gap between them");
  require_argument(
      !visited || s.design == CENSTAU_DESIGN_PARALLEL || s.design == CENSTAU_DESIGN_SERIAL,
      "only the parallel and serial designs have visits");
  require_argument(s.lost_early >= 0 && s.lost_early <= 1,
                   "the share lost early must be from 0 to 1");
  require_argument(s.lost_early == 0 || s.censored > 0 || s.follow_up > 0,
                   "a time can be lost early only where there is drop-out");
  const bool common =
      s.censoring == CENSTAU_CENSORING_AUTO || s.censoring == CENSTAU_CENSORING_COMMON;
  require_argument((common && s.lost_early == 0) || s.design == CENSTAU_DESIGN_PARALLEL,
                   "only the parallel design has a censoring time for each event");
  constexpr uint64_t kRuns = censtau::shared::kObservedReplicate;
  require_argument(first < kRuns && count <= kRuns - first, "runs are numbered below 2^48 - 1");
  return s;
}

}  // namespace

void censtau_scenario_init(censtau_scenario* scenario, size_t size) {
  censtau_scenario defaults{};
  defaults.subjects = 200;
  defaults.tau = 0.5;
  defaults.y_factor = 1;
  defaults.seed = 1;
  init_sized(scenario, size, defaults);
}

censtau_status censtau_simulate(const censtau_scenario* scenario, uint64_t run,
                                censtau_frame** frame) {
  return make_frame(frame, [&] { return Generator(read_scenario(scenario, run, 1)).cohort(run); });
}

censtau_status censtau_study_runs(const censtau_scenario* scenario, uint64_t first, size_t count,
                                  const int32_t* methods, size_t method_count,
                                  const censtau_options* options,
                                  const censtau_execution* execution, censtau_frame** frame) {
  return make_frame(frame, [&] {
    require_argument(count > 0 && method_count > 0,
                     "a study needs at least one run and one method");
    const std::span chosen = required_array(methods, method_count, "methods");
    for (const int32_t method : chosen) require_enumerator(CENSTAU_ENUM_METHOD, method, "method");
    return run_study(read_scenario(scenario, first, count), first, count, chosen,
                     read_options(options), read_execution(execution));
  });
}

censtau_status censtau_study_summary(size_t count, const char* const* method,
                                     const double* estimate, const double* se, const double* ci_low,
                                     const double* ci_high, const double* p_value,
                                     const char* const* warnings, double truth, double alpha,
                                     censtau_frame** frame) {
  return make_frame(frame, [&] {
    return summarise_runs(
        {required_texts(method, count, "method"), required_array(estimate, count, "estimate"),
         required_array(se, count, "se"), required_array(ci_low, count, "ci_low"),
         required_array(ci_high, count, "ci_high"), required_array(p_value, count, "p_value"),
         required_texts(warnings, count, "warnings")},
        truth, alpha);
  });
}
