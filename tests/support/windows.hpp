// The estimators that take a window, for comparing backends and instruction sets.
#pragma once

#include <censtau/censtau.hpp>

#include <cmath>
#include <functional>

namespace testing_support {

struct WindowCase {
  std::string name;
  std::function<std::vector<double>(const censtau::Execution&)> numbers;
};

inline censtau::Data simulated(const censtau::Settings& scenario) {
  const auto cohort = std::get<censtau::Frame>(censtau::estimate("simulate", scenario));
  censtau::Data data(cohort.rows);
  for (const std::string time : {"x", "y"})
    data.add_intervals(time, std::vector(cohort.numbers.at(time + "_left")),
                       std::vector(cohort.numbers.at(time + "_right")));
  return data;
}

/// Rounded up, so that it has ties, and with weights if its size is odd.
inline censtau::Data rounded_cohort(std::size_t n, censtau::Settings scenario) {
  scenario.emplace_back("n", std::to_string(n));
  const auto cohort = std::get<censtau::Frame>(censtau::estimate("simulate", scenario));
  const auto rounded = [&](const std::string& name) {
    std::vector<double> values = cohort.numbers.at(name);
    for (double& value : values) value = std::ceil(20 * value) / 20;
    return values;
  };
  censtau::Data data(n);
  for (const std::string time : {"x", "y"})
    data.add_intervals(time, rounded(time + "_left"), rounded(time + "_right"));
  std::vector<double> weights(n);
  for (std::size_t i = 0; i < n; ++i) weights[i] = 0.3 + static_cast<double>(n % 2 * i % 7);
  data.set_weights(std::move(weights));
  return data;
}

inline std::vector<double> all_numbers(const censtau::Answer& answer) {
  std::vector<double> all;
  if (const auto* frame = std::get_if<censtau::Frame>(&answer)) {
    for (const auto& [name, column] : frame->numbers)
      all.insert(all.end(), column.begin(), column.end());
  } else {
    const censtau::Result& result = std::get<std::vector<censtau::Result>>(answer).front();
    all = result.replicates;
    all.push_back(result.estimate.value_or(2));
  }
  return all;
}

inline std::vector<WindowCase> window_cases(std::size_t n) {
  using censtau::Settings;
  const auto make = [n](const char* name, const Settings& scenario, Settings options,
                        const std::string& estimator = "tau") {
    options.emplace_back("se", "bootstrap");
    options.emplace_back("replicates", "9");
    if (estimator == "tau") options.emplace_back("within", "0.2..1.4,0.1..1.1");
    return WindowCase{name, [=](const censtau::Execution& execution) {
                        return all_numbers(censtau::estimate(estimator, rounded_cohort(n, scenario),
                                                             options, execution));
                      }};
  };
  const Settings apart{{"censored", "0.3"}, {"drop_out", "independent"}};
  const auto design = [](const char* name) {
    return Settings{{"design", name}, {"censored", "0.3"}};
  };
  return {make("kendall", {}, {}),
          make("spearman", {}, {{"measure", "rho"}}),
          make("ipcw", apart, {{"method", "ipcw"}, {"censoring", "independent"}}),
          make("serial", design("serial"), {{"design", "serial"}}),
          make("semicompeting", design("semicompeting"), {{"design", "semicompeting"}}),
          make("dabrowska", apart, {{"method", "dabrowska"}}),
          make("highest rank", apart, {{"method", "dabrowska"}, {"measure", "rho"}}),
          make("restricted", apart, {{"restricted", "true"}}),
          make("joint", apart, {{"at_x", "0,0.5,1"}, {"at_y", "0.2,9"}}, "joint")};
}

}  // namespace testing_support
