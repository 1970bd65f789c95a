// Many callers at once, each with threads of its own. ThreadSanitizer gives these their force.
#include <gtest/gtest.h>

#include <thread>

#include "tests/support/cohorts.hpp"

namespace testing_support {
namespace {

using Numbers = std::vector<double>;

void expect_same_together_as_alone(const std::vector<std::function<Numbers()>>& calls) {
  std::vector<Numbers> together(2 * calls.size());
  std::vector<std::thread> callers;
  for (std::size_t i = 0; i < together.size(); ++i)
    callers.emplace_back([&, i] { together[i] = calls[i / 2](); });
  for (std::thread& caller : callers) caller.join();
  for (std::size_t c = 0; c < calls.size(); ++c) {
    SCOPED_TRACE(c);
    const Numbers alone = calls[c]();
    expect_same_bits(together[2 * c], alone);
    expect_same_bits(together[2 * c + 1], alone);
  }
}

censtau::Data cohort(std::uint64_t n, censtau_design design, double visit_gap) {
  censtau::Scenario scenario;
  scenario.subjects = n;
  scenario.design = design;
  scenario.tau = 0.2;
  scenario.censored = 0.2;
  scenario.visit_gap = visit_gap;
  scenario.effect = 0.1;
  censtau::Frame frame = censtau::simulate(scenario);
  censtau::Data data(n);
  for (const std::string name : {"x", "y"}) {
    data.add_intervals(name, std::move(frame.numbers[name + "_left"]),
                       std::move(frame.numbers[name + "_right"]));
  }
  data.add_covariate("score", std::move(frame.numbers["score"]));
  return data;
}

TEST(Threads, EveryEstimatorMayRunAtOnceOnSharedData) {
  const censtau::Data visits = cohort(150, CENSTAU_DESIGN_SERIAL, 0.3);
  const censtau::Data followed = cohort(150, CENSTAU_DESIGN_SERIAL, 0);
  const censtau::Data large = cohort(25'000, CENSTAU_DESIGN_PARALLEL, 0);
  censtau::Execution execution;
  execution.threads = 3;
  execution.on_progress = [](double) { return true; };
  std::vector<std::function<Numbers()>> calls;
  const auto add = [&](const censtau::Data& data, censtau_design design, censtau_method method) {
    calls.emplace_back([&data, &execution, design, method] {
      censtau::Options options = options_for(method);
      options.design = design;
      options.replicates = 20;
      options.imputations = 3;
      options.smooth_basis = 6;
      const censtau::Result result = censtau::tau(data, 0, 1, options, execution).at(0);
      return Numbers{result.estimate.value(), result.se.value()};
    });
  };
  for (const censtau_design design : {CENSTAU_DESIGN_PARALLEL, CENSTAU_DESIGN_SERIAL}) {
    for (const auto method : {CENSTAU_METHOD_SMOOTH, CENSTAU_METHOD_IMPUTED, CENSTAU_METHOD_OAKES})
      add(visits, design, method);
  }
  for (const auto method :
       {CENSTAU_METHOD_IPCW, CENSTAU_METHOD_KM_LOGISTIC, CENSTAU_METHOD_KM_TREE})
    add(followed, CENSTAU_DESIGN_SERIAL, method);
  for (const auto method : {CENSTAU_METHOD_IPCW, CENSTAU_METHOD_CONDITIONAL})
    add(large, CENSTAU_DESIGN_PARALLEL, method);
  calls.emplace_back([&] { return censtau::aft(large, 1, {}, execution).at(0).covariance; });
  calls.emplace_back([&] {
    return censtau::study_runs({}, 0, 8, {CENSTAU_METHOD_AUTO}, {}, execution).numbers.at("se");
  });
  expect_same_together_as_alone(calls);
}

TEST(Threads, EachHasItsOwnErrorMessage) {
  std::vector<std::function<Numbers()>> calls;
  for (std::size_t row = 0; row < 4; ++row) {
    calls.emplace_back([row] {
      Numbers times(4, 1.0);
      times[row] = kInf;
      for (int repeat = 0; repeat < 200; ++repeat) {
        const auto add = [&] { censtau::Data(4).add_exact("t", times); };
        EXPECT_TRUE(
            error_of(add, CENSTAU_INVALID_DATA).starts_with("row " + std::to_string(row + 1)));
      }
      return Numbers{static_cast<double>(censtau_error_row())};
    });
  }
  expect_same_together_as_alone(calls);
}

}  // namespace
}  // namespace testing_support
