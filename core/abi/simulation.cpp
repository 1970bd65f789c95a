#include "core/abi/guard.hpp"
#include "core/analysis/study.hpp"
#include "core/estimators/simulation/summary.hpp"

using namespace censtau::core;

namespace {

Scenario read_scenario(const censtau_scenario* supplied) {
  const Options options = read_options(supplied);
  return {options, options[kSubjects]};
}

}  // namespace

censtau_status censtau_simulate(const censtau_scenario* scenario, uint64_t run,
                                censtau_frame** frame) {
  return make_frame(frame, [&] { return Generator(read_scenario(scenario)).cohort(run); });
}

censtau_status censtau_study_runs(const censtau_scenario* scenario, uint64_t first, size_t count,
                                  const int32_t* methods, size_t method_count,
                                  const censtau_options* options,
                                  const censtau_execution* execution, censtau_frame** frame) {
  return make_frame(frame, [&] {
    const std::span chosen = required_array(methods, method_count, "methods");
    for (const int32_t method : chosen) require_enumerator(CENSTAU_ENUM_METHOD, method, "method");
    return run_study(read_scenario(scenario), first, count, chosen, read_options(options),
                     read_execution(execution));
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
