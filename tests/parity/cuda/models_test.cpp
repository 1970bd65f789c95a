#include "tests/parity/cuda/fixture.hpp"
#include "tests/support/follow_up.hpp"
#include "tests/support/regression.hpp"
#include "tests/support/windows.hpp"

namespace testing_support {
namespace {

TEST_F(CudaParity, Imputations) {
  for (const std::size_t members : {0, 1, 31, 32, 33, 257}) {
    Random random(members);
    censtau::core::ImputePlan plan;
    for (int entry = 0; entry < 50; ++entry) plan.add_entry(entry % 7 == 3 ? 0 : random.uniform());
    for (std::size_t row = 0; row < 9; ++row) {
      for (std::size_t option = 0; option <= row; ++option) {
        plan.add_option(random.uniform(), {plan.sum_before(random.below(20)),
                                           plan.sum_before(20 + random.below(31))});
      }
      plan.end_row();
    }
    for (std::size_t m = 0; m < members; ++m)
      plan.member_rows.push_back(static_cast<std::uint32_t>(m * 9 / members));
    compare(
        [&](censtau::core::Backend& backend) {
          std::vector<censtau::shared::Imputed> draws(5 * members);
          backend.impute(plan, 77, draws);
          std::vector<double> flat;
          for (const auto& d : draws)
            flat.insert(flat.end(), {1.0 * d.option, 1.0 * d.entry, d.into_option, d.into_entry});
          return flat;
        },
        {.replicates = 2});
  }
}

TEST_F(CudaParity, ImputedEstimates) {
  censtau::Options options = options_for(CENSTAU_METHOD_IMPUTED);
  options.imputations = 4;
  options.replicates = 33;
  compare_results(random_subjects({.n = 70, .step = 0.25, .weighted = true}, 1), options);
  Subjects visited = kSerial.varied(70, 2);
  for (Subject& subject : visited) subject.x.left -= 0.25;
  options.design = CENSTAU_DESIGN_SERIAL;
  compare_results(visited, options, true);
}

TEST_F(CudaParity, GehanLoss) {
  for (const std::size_t n : {1, 2, 31, 32, 33, 511, 512, 513, 8191, 8192, 8193}) {
    SCOPED_TRACE(n);
    const censtau::core::Sample sample = sample_of(random_subjects({.n = n, .step = 0.25}, n));
    Random random(n);
    std::vector<double> covariates(2 * n);
    std::vector<double> weights(2 * n);
    for (double& value : covariates) value = static_cast<double>(random.below(5));
    for (double& weight : weights)
      weight = std::ldexp(static_cast<double>(random.below(1 << 30)), -40);
    compare(
        [&](censtau::core::Backend& backend) {
          const auto loss =
              backend.gehan({2, sample.times[1].left(), sample.times[1].right(), covariates});
          loss->set_weights(weights);
          std::vector<double> out(9);
          loss->evaluate(std::vector{0.0, 0.0, 0.25, -0.5, 0.123, 0.7},
                         std::vector<std::uint32_t>{1, 0, 1}, out);
          return out;
        },
        {.replicates = 2});
  }
}

TEST_F(CudaParity, Regression) {
  Regression made({.n = 60, .weighted = true}, 1);
  made.options.se = CENSTAU_SE_BOOTSTRAP;
  made.options.replicates = 5;
  const auto on_cpu = censtau::aft(made.data(), 1, made.options, on(CENSTAU_BACKEND_CPU));
  const auto on_cuda = censtau::aft(made.data(), 1, made.options, on(CENSTAU_BACKEND_CUDA));
  for (std::size_t k = 0; k < on_cpu.size(); ++k) expect_identical(on_cpu[k], on_cuda[k]);
}

TEST_F(CudaParity, LassoPathsOfFewTermsAndMany) {
  for (const std::size_t terms : {3, 24}) {
    SCOPED_TRACE(terms);
    const auto on_backend = [&](censtau_backend backend) {
      const auto cohort = std::get<censtau::Frame>(
          censtau::estimate("simulate", {{"n", "40"}, {"visit_gap", "0.3"}}));
      censtau::Data data(40);
      data.add_intervals("y", cohort.numbers.at("y_left"), cohort.numbers.at("y_right"));
      Random random(terms);
      for (std::size_t term = 0; term < terms; ++term) {
        std::vector<double> values(40);
        for (double& value : values) value = static_cast<double>(random.below(9));
        data.add_covariate(std::to_string(term), values);
      }
      return all_numbers(censtau::estimate(
          "aft-path", data, {{"lasso", "0.02,0.01,cv"}, {"folds", "2"}}, on(backend)));
    };
    const std::vector<double> expected = on_backend(CENSTAU_BACKEND_CPU);
    EXPECT_GT(expected.size(), 12U);
    expect_same_bits(expected, on_backend(CENSTAU_BACKEND_CUDA));
  }
}

TEST_F(CudaParity, TrendsWithinStrata) {
  const std::size_t n = 600;
  std::vector<double> seasons(n);
  for (std::size_t i = 0; i < n; ++i) seasons[i] = static_cast<double>(i % 4);
  censtau_cells cells{};
  cells.size = sizeof cells;
  cells.name = "season";
  cells.count = n;
  cells.numbers = seasons.data();
  const auto on_backend = [&](censtau_backend backend) {
    censtau::Data data = rounded_cohort(n, {{"censored", "0.3"}});
    data.set_table({});
    data.read_column("strata", cells);
    return std::get<std::vector<censtau::Result>>(
        censtau::estimate("trend", data, {}, on(backend)));
  };
  const auto on_cpu = on_backend(CENSTAU_BACKEND_CPU);
  const auto on_cuda = on_backend(CENSTAU_BACKEND_CUDA);
  EXPECT_TRUE(on_cpu[1].se && on_cpu[1].estimand.ends_with("season"));
  for (std::size_t k = 0; k < on_cpu.size(); ++k) expect_identical(on_cpu[k], on_cuda[k]);
}

TEST_F(CudaParity, CopulaFitsAndRefits) {
  std::size_t n = 120;
  for (const char* family : {"clayton", "gumbel-180", "joe", "frank", "gaussian", "student"}) {
    SCOPED_TRACE(family);
    n += 3;
    const censtau::Settings scenario = n % 2 == 0 ? censtau::Settings{{"censored", "0.3"}}
                                                  : censtau::Settings{{"visit_gap", "0.4"}};
    const censtau::Settings options{
        {"family", family},
        {"margins", std::array{"weibull", "lognormal", "loglogistic"}[n / 3 % 3]},
        {"se", "bootstrap"},
        {"replicates", "3"}};
    const auto on_backend = [&](censtau_backend backend) {
      return all_numbers(
          censtau::estimate("copula", rounded_cohort(n, scenario), options, on(backend)));
    };
    const std::vector<double> expected = on_backend(CENSTAU_BACKEND_CPU);
    EXPECT_EQ(expected.size(), 4U);
    expect_same_bits(expected, on_backend(CENSTAU_BACKEND_CUDA));
  }
}

}  // namespace
}  // namespace testing_support
