// Limits on rates are the nominal rate plus or minus about three Monte Carlo errors.
#include <gtest/gtest.h>

#include <numbers>

#include "tests/support/simulation.hpp"

namespace testing_support {
namespace {

Subjects exact_pairs(std::size_t n, double tau, Random& random) {
  Subjects subjects;
  for (std::size_t i = 0; i < n; ++i) {
    const auto [x, y] = random.clayton(tau);
    subjects.push_back({{x, x}, {y, y}});
  }
  return subjects;
}

/// Both times are seen at the same visits, which end at a time of the subject's own.
Subjects with_visits(Subjects subjects, Random& random) {
  for (Subject& subject : subjects) {
    const double last = 1 + 3 * random.uniform();
    Random visits(random.below(UINT64_MAX));
    Random same_visits = visits;
    subject.x = between_visits(subject.x.left, 0.35, last, visits);
    subject.y = between_visits(subject.y.left, 0.35, last, same_visits);
  }
  return subjects;
}

TEST(Statistical, KendallIsUnbiasedAndItsIntervalsCover) {
  for (const censtau_se se : {CENSTAU_SE_JACKKNIFE, CENSTAU_SE_BOOTSTRAP}) {
    const Behaviour seen = simulate(1000, 0.5, [&](Random& random) {
      return estimate(exact_pairs(100, 0.5, random), options_for(CENSTAU_METHOD_KENDALL, se));
    });
    EXPECT_NEAR(seen.bias, 0, 0.006);
    EXPECT_NEAR(seen.coverage, 0.95, 0.021);
  }
}

TEST(Statistical, ClusterErrorsCoverWhenSubjectsAreDependent) {
  for (const censtau_se se : {CENSTAU_SE_JACKKNIFE, CENSTAU_SE_BOOTSTRAP}) {
    const Behaviour seen = simulate(1000, 0, [&](Random& random) {
      Subjects subjects;
      for (std::int64_t cluster = 0; cluster < 60; ++cluster) {
        const double shared_x = 2 * random.normal();
        const double shared_y = 2 * random.normal();
        for (int member = 0; member < 4; ++member) {
          const double x = shared_x + random.normal();
          const double y = shared_y + random.normal();
          subjects.push_back({{x, x}, {y, y}, 1, cluster});
        }
      }
      return estimate(subjects, options_for(CENSTAU_METHOD_KENDALL, se), true);
    });
    EXPECT_NEAR(seen.coverage, 0.95, 0.021);
    EXPECT_NEAR(seen.rejection, 0.05, 0.021);
  }
}

TEST(Statistical, PairTestsKeepTheirLevelUnderSharedVisits) {
  for (const censtau_method method : {CENSTAU_METHOD_OAKES, CENSTAU_METHOD_CONDITIONAL}) {
    const auto rejection = [&](double tau) {
      return simulate(1000, 0,
                      [&](Random& random) {
                        return estimate(with_visits(exact_pairs(150, tau, random), random),
                                        options_for(method));
                      })
          .rejection;
    };
    EXPECT_NEAR(rejection(0), 0.05, 0.021);
    EXPECT_GT(rejection(0.3), 0.9);
  }
}

TEST(Statistical, SmoothRecoversTauFromVisits) {
  for (const double tau : {0.0, 0.5}) {
    const Behaviour seen = simulate(200, tau, [&](Random& random) {
      return estimate(with_visits(exact_pairs(300, tau, random), random), {});
    });
    EXPECT_NEAR(seen.bias, 0, 0.02);
    EXPECT_NEAR(seen.coverage, 0.95, 0.046);
  }
}

TEST(Statistical, SmoothRecoversRho) {
  censtau::Options options;
  options.measure = CENSTAU_MEASURE_RHO;
  const double rho = 6 / std::numbers::pi * std::asin(std::sin(std::numbers::pi / 2 * -0.4) / 2);
  const Behaviour seen = simulate(200, rho, [&](Random& random) {
    Subjects subjects(300);
    for (Subject& subject : subjects)
      std::tie(subject.x.left, subject.y.left) = random.gaussian(-0.4);
    return estimate(with_visits(subjects, random), options);
  });
  EXPECT_NEAR(seen.bias, 0, 0.02);
  EXPECT_NEAR(seen.coverage, 0.95, 0.046);
}

}  // namespace
}  // namespace testing_support
