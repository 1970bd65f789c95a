#include <gtest/gtest.h>

#include <numeric>

#include "core/data/ranks.hpp"
#include "core/multistate/model_fit.hpp"
#include "core/numerics/lbfgs.hpp"
#include "core/smooth/solver.hpp"
#include "core/support/simd.hpp"
#include "cpu/mixtures.hpp"
#include "tests/support/gradient.hpp"

namespace censtau::core {
namespace {

using testing_support::gradient_error;

/// Rosenbrock's valley, upside down. `slip` is an error in its gradient.
struct Ridge {
  struct Point {
    std::vector<double> theta;
    double value;
    std::vector<double> gradient;
  };

  Point operator()(const std::vector<double>& theta) const {
    const double x = theta[0];
    const double off = theta[1] - x * x;
    return {theta,
            -100 * off * off - (1 - x) * (1 - x),
            {400 * off * x + 2 * (1 - x) + slip, -200 * off}};
  }

  double slip = 0;
};

const auto kUnscaled = [](const std::vector<double>& gradient) { return gradient; };

TEST(Lbfgs, ClimbsACurvedRidgeWithNoHessian) {
  const Ridge ridge;
  Lbfgs optimiser(ridge, {-1.2, 1});
  EXPECT_EQ(optimiser.ascend(kUnscaled, 1e-16, 3), Ascent::kOutOfSteps);
  EXPECT_EQ(optimiser.ascend(kUnscaled, 1e-16, 2000), Ascent::kConverged);
  EXPECT_NEAR(optimiser.point().theta[0], 1, 1e-6);
  EXPECT_NEAR(optimiser.point().theta[1], 1, 1e-6);
}

TEST(Lbfgs, DoesNotClaimToConvergeOnAWrongGradient) {
  const Ridge wrong{50};
  EXPECT_EQ(Lbfgs(wrong, {1, 1}).ascend(kUnscaled, 1e-12, 100), Ascent::kLineSearchFailed);
}

TEST(GradientCheck, TellsARightGradientFromAWrongOne) {
  EXPECT_LT(gradient_error(Ridge{}, {0.3, -0.2}), 1e-8);
  EXPECT_GT(gradient_error(Ridge{0.01}, {0.3, -0.2}), 1e-4);
}

TEST(GradientCheck, PassesThePenalisedSmoothLikelihood) {
  constexpr std::uint32_t kSubjects = 60;
  const Grid grid(12);
  Matrix components(kSubjects, grid.size());
  Observations observations{{&components, &components, {0}, {}}, &grid, &grid};
  for (std::uint32_t i = 0; i < kSubjects; ++i) {
    const double low = 2 * std::sin(i);
    grid.add_components(low, low + 0.7 * (i % 3), 1, components.row(i));
    observations.terms.push_back({i, i * 7 % kSubjects});
    observations.starts.push_back(i + 1);
  }
  const DenseKernels& kernels = dense_kernels(resolve_simd(CENSTAU_SIMD_AUTO));
  Workers workers(1, nullptr, nullptr);
  const auto backend = cpu::make_mixtures(workers, resolve_simd(CENSTAU_SIMD_AUTO));
  const Likelihood likelihood(observations, std::vector(kSubjects, 1.0), Evaluations(*backend));
  const Model model(grid, grid, {5, 4}, kernels);
  Coefficients theta = model.normal(0.4);
  for (std::size_t k = 0; k < theta.size(); ++k) theta[k] += 0.3 * std::cos(static_cast<double>(k));
  const Window window({-1, 0.5}, {-kInfinity, 0.2});
  const std::vector<Association> measures{{model, CENSTAU_MEASURE_TAU},
                                          {model, CENSTAU_MEASURE_RHO},
                                          {model, CENSTAU_MEASURE_TAU, window},
                                          {model, CENSTAU_MEASURE_TAU, window, true},
                                          {model, CENSTAU_MEASURE_RHO, window}};
  std::vector<std::optional<Pull>> pulls(1);
  for (const Association& measure : measures) pulls.emplace_back(Pull{&measure, -0.2, 40});
  for (const std::optional<Pull>& pull : pulls) {
    EXPECT_LT(gradient_error(
                  PenalisedLikelihood{model, likelihood, model.precision({3, 0.5}), pull}, theta),
              1e-7);
  }
}

TEST(GradientCheck, PassesTheIllnessDeathLikelihood) {
  Cohort cohort(6);
  cohort.add_time({"x", {1, 2, 0, 2, 4, 3}, {1, 2, 2, 3.5, kInfinity, 3}, false});
  cohort.add_time({"y", {1, 5, 6, 3.5, 5, 3}, {1, 5, kInfinity, 3.5, kInfinity, kInfinity}, false});
  const Sample sample(cohort, std::vector<std::size_t>{0, 1}, nullptr);
  const Rows rows(sample, rank_times(sample.times[0]), rank_times(sample.times[1]));
  const multistate::Histories histories(rows, sample.times[0], sample.times[1],
                                        multistate::Deaths::kAsWritten);
  Workers workers(1);
  multistate::Parameters theta = multistate::usual_start();
  for (std::size_t k = 0; k < theta.size(); ++k) theta[k] += 0.3 * std::cos(static_cast<double>(k));
  EXPECT_LT(gradient_error(multistate::Objective{histories, row_weights(rows), workers}, theta),
            1e-7);
}

}  // namespace
}  // namespace censtau::core
