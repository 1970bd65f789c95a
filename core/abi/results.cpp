#include "core/abi/guard.hpp"

using namespace censtau::core;

namespace {

const Estimate& estimate_at(const censtau_results* results, size_t index) {
  return element(required(results, "results").estimates, index, "result");
}

}  // namespace

size_t censtau_results_count(const censtau_results* results) {
  return results != nullptr ? results->estimates.size() : 0;
}

censtau_status censtau_results_get(const censtau_results* results, size_t index,
                                   censtau_result* result) {
  return guarded([&] {
    const Estimate& estimate = estimate_at(results, index);
    write_sized(result,
                censtau_result{.size = 0,
                               .group = estimate.group ? estimate.group->c_str() : nullptr,
                               .x = estimate.x.c_str(),
                               .y = estimate.y.c_str(),
                               .estimand = estimate.estimand.c_str(),
                               .design = estimate.design,
                               .method = estimate.method,
                               .measure = estimate.measure,
                               .se_method = estimate.se_method,
                               .backend = estimate.backend,
                               .has_pairs = estimate.pairs ? 1 : 0,
                               .n = estimate.n,
                               .n_omitted = estimate.n_omitted,
                               .estimate = estimate.value,
                               .se = estimate.se,
                               .level = estimate.level,
                               .ci_low = estimate.ci_low,
                               .ci_high = estimate.ci_high,
                               .p_value = estimate.p_value,
                               .censoring_x = estimate.censoring_x,
                               .censoring_y = estimate.censoring_y,
                               .pairs = estimate.pairs.value_or(censtau_pair_counts{}),
                               .warning_count = estimate.warnings.size(),
                               .detail_count = estimate.details.size(),
                               .replicate_count = estimate.replicates.size(),
                               .replicates = estimate.replicates.data(),
                               .covariance_count = estimate.covariance.size(),
                               .covariance = estimate.covariance.data()},
                "result");
  });
}

censtau_status censtau_results_warning(const censtau_results* results, size_t index, size_t warning,
                                       const char** code, const char** message) {
  return guarded([&] { hand_out_warning(estimate_at(results, index), warning, code, message); });
}

censtau_status censtau_results_detail(const censtau_results* results, size_t index, size_t detail,
                                      const char** name, double* number, const char** text) {
  return guarded([&] { hand_out_detail(estimate_at(results, index), detail, name, number, text); });
}

void censtau_results_free(censtau_results* results) { delete results; }
