// The comparison with a linear program is in tests/cli, where SciPy is at hand.
#include "tests/reference/gehan.hpp"

#include <gtest/gtest.h>

#include "tests/support/regression.hpp"

namespace testing_support {
namespace {

TEST(Gehan, TheLossAndSubgradientMatchTheDefinitionForEachVectorOfABatch) {
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    SCOPED_TRACE(seed);
    Regression made(varied_shape(seed), seed);
    const censtau::Data data = made.data();
    censtau::Gehan loss(data, 1, made.options);
    Random random(seed);
    const std::vector<double> betas{0, 0, 0, 0.25, -0.5, 0, random.normal(), random.normal(), 0.01};
    std::vector<double> multipliers(3 * made.subjects.size());
    for (double& multiplier : multipliers)
      multiplier = random.below(3) == 0 ? 0 : random.exponential();
    for (const bool multiplied : {false, true, false}) {
      const auto got = loss(betas, multiplied ? multipliers : std::span<const double>());
      for (std::size_t v = 0; v < 3; ++v) {
        Subjects subjects = made.subjects;
        for (std::size_t i = 0; i < subjects.size() && multiplied; ++i)
          subjects[i].weight *= multipliers[v * subjects.size() + i];
        const auto expected =
            reference::gehan(subjects, made.covariates, {&betas[3 * v], &betas[3 * v] + 3});
        EXPECT_NEAR(got.losses[v], expected[0], 1e-12);
        for (std::size_t k = 0; k < 3; ++k)
          EXPECT_NEAR(got.subgradients[3 * v + k], expected[k + 1], 1e-11);
      }
    }
  }
}

TEST(Gehan, NoNearbyPointIsLowerAndRowOrderAndThreadsChangeNoBit) {
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    SCOPED_TRACE(seed);
    Shape shape = varied_shape(seed);
    shape.n += seed % 5 == 0 ? 250 : 30;
    Regression made(shape, seed);
    made.options.se = seed % 2 == 0 ? CENSTAU_SE_SANDWICH : CENSTAU_SE_BOOTSTRAP;
    made.options.replicates = 10;
    const auto terms = censtau::aft(made.data(shape.clusters > 0), 1, made.options);
    EXPECT_FALSE(warns(terms[0], "not_converged") || warns(terms[0], "undefined_replicates"));
    Random random(seed);
    for (const double distance : {0.0, 1e-6, 1e-4, 1e-2}) {
      std::vector<double> beta;
      for (const auto& term : terms)
        beta.push_back(term.estimate.value() + distance * random.normal());
      const double excess =
          reference::gehan(made.subjects, made.covariates, beta)[0] - detail(terms[0], "objective");
      EXPECT_GT(excess, -1e-10);
      EXPECT_LT(excess, 1e-10 + 100 * distance);
    }
    std::reverse(made.subjects.begin(), made.subjects.end());
    std::reverse(made.covariates.begin(), made.covariates.end());
    censtau::Execution execution;
    execution.threads = 3;
    const auto again = censtau::aft(made.data(shape.clusters > 0), 1, made.options, execution);
    for (std::size_t k = 0; k < terms.size(); ++k) expect_identical(terms[k], again[k]);
  }
}

}  // namespace
}  // namespace testing_support
