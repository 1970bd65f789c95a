// The general call.
#include <fmt/core.h>
#include <censtau/cpp/text.hpp>

#include "core/abi/guard.hpp"
#include "core/analysis/associations.hpp"
#include "core/analysis/dense_matrix.hpp"
#include "core/analysis/table.hpp"
#include "core/estimators/regression/adjusted.hpp"
#include "core/model/option_values.hpp"

using namespace censtau::core;

namespace {

const OptionSpec& find_option(const Estimator& estimator, const OptionList& known,
                              std::string_view spelt) {
  std::string name(spelt.substr(spelt.starts_with("--") ? 2 : 0));
  std::ranges::replace(name, '-', '_');
  std::vector<std::string> names;
  for (const OptionSpec* option : known) {
    if (option->name == name) return *option;
    names.emplace_back(option->name);
  }
  throw Failure(CENSTAU_INVALID_ARGUMENT,
                fmt::format("{} has no option {}{}", estimator.name, censtau::words::quote(spelt),
                            censtau::words::suggestion(name, names)));
}

Options read_settings(const Estimator& estimator, const censtau_setting* settings, size_t count) {
  OptionList known = options_of(estimator);
  if (std::ranges::count(estimator.inputs, std::string_view(kAdjustScale.name), &Input::name) > 0)
    known = known + OptionList{&kAdjustScale};
  Options options;
  for (const censtau_setting& setting : required_array(settings, count, "settings")) {
    const std::string_view spelt = &required(setting.name, "name");
    const OptionSpec& option = find_option(estimator, known, spelt);
    OptionValue value =
        setting.text != nullptr
            ? value_from_text(option, spelt, setting.text)
            : value_from_numbers(option, spelt,
                                 required_array(setting.numbers, setting.count, "numbers"));
    if (options.has(option)) {
      require_argument(option.is_list() && option.lengths[1] == 0,
                       fmt::format("{} is given twice", spelt));
      const Numbers before = options.numbers(option);
      value.numbers.insert(value.numbers.begin(), before.begin(), before.end());
    }
    options.put(option, std::move(value));
  }
  return options;
}

void check_inputs(const Estimator& estimator, const Cohort& cohort) {
  const auto count = [&](std::string_view type, bool only_required) {
    return static_cast<std::size_t>(
        std::ranges::count_if(estimator.inputs, [&](const Input& input) {
          return input.type == type && (input.required || !only_required);
        }));
  };
  const std::size_t times = cohort.times.size();
  require_argument(
      count("times", false) > 0 || (times >= count("time", true) && times <= count("time", false)),
      fmt::format("{} takes {} time(s), and the data has {}", estimator.name, count("time", false),
                  times));
  for (const Covariate& covariate : cohort.covariates) {
    require_argument(covariate.role.empty() ||
                         std::ranges::count(estimator.inputs, covariate.role, &Input::name) > 0,
                     fmt::format("{} takes no {}", estimator.name, covariate.role));
  }
  for (const auto& [type, absent] :
       {std::pair("covariates", cohort.covariates.empty()),
        std::pair("groups", cohort.groups.empty()), std::pair("weights", cohort.weights.empty()),
        std::pair("frequencies", cohort.counts.empty()),
        std::pair("clusters", cohort.clusters.empty()), std::pair("against", cohort.against == 0),
        std::pair("strata", cohort.strata.empty()), std::pair("lower", cohort.lower.values.empty()),
        std::pair("upper", cohort.upper.values.empty()),
        std::pair("probabilities", cohort.probabilities.empty())}) {
    require_argument(absent || count(type, false) > 0,
                     fmt::format("{} takes no {}", estimator.name, type));
    require_argument(!absent || count(type, true) == 0 || cohort.subjects == 0,
                     fmt::format("{} needs {}", estimator.name, type));
  }
}

censtau_execution overridden(censtau_execution execution, const Options& options) {
  if (options.has(kBackend)) execution.backend = options[kBackend];
  if (options.has(kSimd)) execution.simd = options[kSimd];
  if (options.has(kDevice)) execution.device = static_cast<int32_t>(options[kDevice]);
  if (options.has(kThreads)) execution.threads = static_cast<int32_t>(options[kThreads]);
  return execution;
}

}  // namespace

censtau_status censtau_estimate(const char* estimator, const censtau_data* data,
                                const censtau_setting* settings, size_t count,
                                const censtau_execution* execution, censtau_results** results,
                                censtau_frame** frame) {
  return guarded([&] {
    required(results, "results") = nullptr;
    required(frame, "frame") = nullptr;
    const Estimator& which = find_estimator(&required(estimator, "estimator"));
    const Options options = read_settings(which, settings, count);
    const Cohort none(0);
    const Cohort& cohort =
        which.inputs.empty() && data == nullptr ? none : required(data, "data").cohort;
    check_inputs(which, cohort);
    Answer answer = which.run(
        {cohort, every_time(cohort), options, overridden(read_execution(execution), options)});
    if (Frame* made = std::get_if<Frame>(&answer)) {
      *frame = new censtau_frame(std::move(*made), data);
    } else {
      *results = new censtau_results(std::get<std::vector<Estimate>>(std::move(answer)), data);
    }
  });
}

censtau_status censtau_settle(const char* estimator, const censtau_setting* settings, size_t count,
                              censtau_frame** frame) {
  return make_frame(frame, [&] {
    const Estimator& which = find_estimator(&required(estimator, "estimator"));
    const Options options = read_settings(which, settings, count);
    Frame values;
    for (const OptionSpec* option : options_of(which))
      values.note(option->name, text_of(*option, options));
    return values;
  });
}

censtau_status censtau_matrix_tile(const censtau_data* data, const censtau_setting* settings,
                                   size_t count, const censtau_execution* execution,
                                   const censtau_tile* tile, censtau_frame** frame) {
  return make_frame(frame, data, [&] {
    const Cohort& cohort = required(data, "data").cohort;
    const Options options = read_settings(kCorr, settings, count);
    check_inputs(kCorr, cohort);
    const censtau_execution where = overridden(read_execution(execution), options);
    const auto init = [](censtau_tile* own, size_t size) { init_sized(own, size, censtau_tile{}); };
    return fill_tile(cohort, with_adjustment({cohort, {}, options, where}), where,
                     read_sized(&required(tile, "tile"), +init, "tile"));
  });
}

censtau_status censtau_q_values(const char* method, double* values, size_t count,
                                int32_t symmetric) {
  return guarded([&] {
    Options options;
    options.put(kFdr, value_from_text(kFdr, "method", &required(method, "method")));
    require_argument(options[kFdr] != FalseDiscovery::kNone,
                     "q-values need the method 'bh' or 'by'");
    to_q_values(options[kFdr], required_array(values, count, "values"), symmetric != 0);
  });
}
