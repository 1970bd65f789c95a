#include <gtest/gtest.h>

#include <numeric>

#include "core/data/ranks.hpp"
#include "core/estimators/multistate/model_fit.hpp"
#include "core/estimators/smooth/measures.hpp"
#include "core/numerics/hessian.hpp"
#include "tests/support/gradient.hpp"
#include "tests/support/mixtures.hpp"

namespace censtau::core {
namespace {

using testing_support::gradient_error;

/// Rosenbrock's valley, upside down. `slip` is an error in its gradient.
struct Ridge {
  using Point = ObjectivePoint;

  Point operator()(const std::vector<double>& theta) const {
    const double x = theta[0];
    const double off = theta[1] - x * x;
    return {theta,
            -100 * off * off - (1 - x) * (1 - x),
            {400 * off * x + 2 * (1 - x) + slip, -200 * off}};
  }

  double slip = 0;
};

TEST(Bfgs, ClimbsACurvedRidgeWithNoHessian) {
  const Ridge ridge;
  Bfgs search(ridge({-1.2, 1}), RowMajor::Identity(2, 2));
  search.maximise(ridge, {.tolerance = 1e-16, .most_steps = 3});
  EXPECT_FALSE(search.converged);
  search.maximise(ridge, {.tolerance = 1e-16, .most_steps = 2000});
  EXPECT_TRUE(search.converged);
  EXPECT_NEAR(search.point.theta[0], 1, 1e-6);
  EXPECT_NEAR(search.point.theta[1], 1, 1e-6);
}

TEST(Bfgs, DoesNotClaimToConvergeOnAWrongGradient) {
  const Ridge wrong{50};
  Bfgs search(wrong({1, 1}), RowMajor::Identity(2, 2));
  search.maximise(wrong, {.tolerance = 1e-12, .most_steps = 100});
  EXPECT_FALSE(search.converged);
}

TEST(Bfgs, HoldsAParameterThatItsInverseHessianLeavesOut) {
  const Ridge ridge;
  Bfgs search(ridge({0.5, 2}), RowMajor(Eigen::Vector2d(0, 1).asDiagonal()));
  search.maximise(ridge, {.tolerance = 1e-16, .most_steps = 100});
  EXPECT_EQ(search.point.theta[0], 0.5);
  EXPECT_NEAR(search.point.theta[1], 0.25, 1e-8);
}

TEST(Information, IsMinusTheHessianOfRosenbrocksFunction) {
  const Ridge ridge;
  const RowMajor found = information_by_differences(ridge({1, 1}), [&](auto points) {
    for (ObjectivePoint& point : points) point = ridge(point.theta);
  });
  EXPECT_TRUE(found.isApprox(RowMajor{{802, -400}, {-400, 200}}, 1e-5));
}

TEST(GradientCheck, TellsARightGradientFromAWrongOne) {
  EXPECT_LT(gradient_error(Ridge{}, {0.3, -0.2}), 1e-8);
  EXPECT_GT(gradient_error(Ridge{0.01}, {0.3, -0.2}), 1e-4);
}

TEST(GradientCheck, PassesTauAndRhoOfAMixture) {
  const Grid x(12, 0.5);
  const Grid y(9, 0.5);
  const Softmax softmax = ::testing_support::random_softmax({x.size(), y.size()}, 10);
  Coefficients theta(softmax.size());
  for (std::size_t k = 0; k < theta.size(); ++k) theta[k] = std::cos(static_cast<double>(k));
  for (const Window& window : {Window(), Window({-1, 0.5}, {-kInfinity, 0.2})}) {
    for (const auto& [kind, drops_above] :
         {std::pair(CENSTAU_MEASURE_TAU, false), std::pair(CENSTAU_MEASURE_TAU, true),
          std::pair(CENSTAU_MEASURE_RHO, false)}) {
      const ComponentOrder x_order(x, window.x, drops_above);
      const ComponentOrder y_order(y, window.y, false);
      const Association measure(kind, x_order, y_order, softmax.kernels());
      const auto at = [&](const Coefficients& point) {
        const Matrix c = softmax.weights(point);
        const Functional found = measure(c);
        return Ridge::Point{point, found.value, softmax.gradient(c, found.weight_gradient)};
      };
      EXPECT_LT(gradient_error(at, theta), 1e-7);
    }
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
