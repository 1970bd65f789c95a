#include <gtest/gtest.h>

#include "tests/support/follow_up.hpp"
#include "tests/support/simulation.hpp"

namespace testing_support {
namespace {

Behaviour behaviour(const WeightedCase& which, double tau, double censoring_mean) {
  censtau::Options options = which.options();
  options.replicates = 200;
  const Behaviour seen = simulate(1000, tau, [&](Random& random) {
    return estimate(which.draw(400, tau, censoring_mean, random), options);
  });
  std::printf("%s, tau %.1f: bias %.4f, coverage %.3f, rejection %.3f\n", which.name, tau,
              seen.bias, seen.coverage, seen.rejection);
  return seen;
}

// A quarter of the times are censored; in the serial design, of the total times. Under Clayton's
// copula the semi-competing design's conditional tau is Kendall's.
TEST(Statistical, EachIpcwIsUnbiasedAndItsIntervalsCover) {
  for (const WeightedCase& which : {kIndependent, kCommon, kGeneral, kSemicompeting, kSerial}) {
    const Behaviour seen = behaviour(which, 0.5, which.design == CENSTAU_DESIGN_SERIAL ? 6 : 3);
    EXPECT_NEAR(seen.bias, 0, 0.015) << which.name;
    EXPECT_NEAR(seen.coverage, 0.945, 0.025) << which.name;
  }
}

TEST(Statistical, TestsOfQuasiIndependenceKeepTheirLevel) {
  for (const WeightedCase& which : {kTruncated, kSemicompeting}) {
    const Behaviour seen = behaviour(which, 0, 3);
    EXPECT_NEAR(seen.bias, 0, 0.005) << which.name;
    EXPECT_NEAR(seen.rejection, 0.05, 0.021) << which.name;
  }
}

TEST(Statistical, KaplanMeierWeightsRecoverTauWhenFollowUpIsLongEnough) {
  WeightedCase which = kKm;
  for (const censtau_method method : {CENSTAU_METHOD_KM, CENSTAU_METHOD_KM_LOGISTIC,
                                      CENSTAU_METHOD_KM_TREE, CENSTAU_METHOD_KM_FOREST}) {
    which.method = method;
    const Behaviour seen = simulate(30, 0.5, [&](Random& random) {
      return estimate(which.draw(400, 0.5, 12, random), which.options(CENSTAU_SE_NONE));
    });
    EXPECT_NEAR(seen.bias, 0, 0.04) << method;
  }
}

}  // namespace
}  // namespace testing_support
