#include <cmath>
#include <cstddef>

#include "core/abi/guard.hpp"
#include "core/abi/handed_back.hpp"
#include "core/inference/group_comparison.hpp"
#include "core/inference/intervals.hpp"
#include "core/inference/warning_causes.hpp"
#include "core/model/option_values.hpp"
#include "core/presentation/presentation.hpp"

using namespace censtau::core;

namespace {

const Estimate& estimate_at(const censtau_results* results, size_t index) {
  return element(required(results, "results").estimates, index, "result");
}

}  // namespace

censtau_results::censtau_results(std::vector<Estimate> source, const censtau_data* data)
    : estimates(std::move(source)) {
  for (const Estimate& estimate : estimates) messages.push_back(messages_of(estimate, data));
}

size_t censtau_results_count(const censtau_results* results) {
  return results != nullptr ? results->estimates.size() : 0;
}

censtau_status censtau_results_get(const censtau_results* results, size_t index,
                                   censtau_result* result) {
  return guarded([&] {
    const Estimate& estimate = estimate_at(results, index);
    const view::Term term = view::term_of(estimator_of(estimate), estimate);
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
                               .covariance = estimate.covariance.data(),
                               .degrees_of_freedom = estimate.degrees_of_freedom,
                               .clusters_span_groups = estimate.clusters_span_groups ? 1 : 0,
                               .profile_count = estimate.profile.size(),
                               .profile = estimate.profile.data(),
                               .role = view::kRoleNames.at(term.role),
                               .scale = view::kTermScaleNames.at(term.scale)},
                "result");
  });
}

censtau_status censtau_interval(const censtau_result* result, double level, double* low,
                                double* high) {
  return guarded([&] {
    value_from_numbers(kLevel, kLevel.name, {&level, 1});
    Estimate estimate = to_estimate(result_at(result, 0));
    const std::span replicates =
        required_array(result->replicates, result->replicate_count, "replicates");
    estimate.replicates.assign(replicates.begin(), replicates.end());
    if (result->size >= offsetof(censtau_result, profile) + sizeof result->profile) {
      const std::span ends = required_array(result->profile, result->profile_count, "profile");
      require_argument(ends.size() % 2 == 0, "a profile holds two ends for each critical value");
      estimate.profile.assign(ends.begin(), ends.end());
    }
    estimate.level = level;
    if (!std::isnan(estimate.ci_low)) place_interval(estimate);
    required(low, "low") = estimate.ci_low;
    required(high, "high") = estimate.ci_high;
  });
}

censtau_status censtau_compare_groups(const censtau_result* results, size_t count,
                                      censtau_frame** frame) {
  return make_frame(frame, [&] {
    std::vector<Estimate> estimates;
    for (size_t i = 0; i < count; ++i) {
      const censtau_result& result = result_at(results, i);
      Estimate& estimate = estimates.emplace_back(to_estimate(result));
      if (result.group != nullptr) estimate.group = result.group;
      estimate.x = &required(result.x, "x");
      estimate.y = &required(result.y, "y");
    }
    return compare_groups(estimates);
  });
}

censtau_status censtau_warning_causes(const censtau_warned* results, size_t count,
                                      censtau_frame** frame) {
  return make_frame(frame, [&] {
    std::vector<std::vector<Warning>> warnings(count);
    std::vector<Warned> all;
    for (const censtau_warned& warned : required_array(results, count, "results")) {
      std::vector<Warning>& of_result = warnings[all.size()];
      const std::span codes = required_array(warned.codes, warned.count, "codes");
      const std::span messages = required_array(warned.messages, warned.count, "messages");
      for (size_t w = 0; w < warned.count; ++w) {
        of_result.push_back(
            Warning::from_text(&required(codes[w], "a code"), &required(messages[w], "a message")));
        require_argument(*messages[w] != '\0', "a warning needs a message");
      }
      all.push_back({of_result, warned.group != nullptr ? warned.group : "",
                     &required(warned.x, "x"), warned.y != nullptr ? warned.y : ""});
    }
    return causes_as_frame(warning_causes(all), {});
  });
}

censtau_status censtau_results_warning(const censtau_results* results, size_t index, size_t warning,
                                       const char** code, const char** message) {
  return guarded([&] {
    const Estimate& estimate = estimate_at(results, index);
    hand_out_warning(estimate, results->messages[index], warning, code, message);
  });
}

censtau_status censtau_results_warning_part(const censtau_results* results, size_t index,
                                            size_t warning, size_t part, const char** name,
                                            double* number, const char** text) {
  return guarded([&] {
    hand_out_part(element(estimate_at(results, index).warnings, warning, "warning"), part, name,
                  number, text);
  });
}

censtau_status censtau_results_detail(const censtau_results* results, size_t index, size_t detail,
                                      const char** name, double* number, const char** text) {
  return guarded([&] { hand_out_detail(estimate_at(results, index), detail, name, number, text); });
}

void censtau_results_free(censtau_results* results) { delete results; }
