// The comparison with a dense textbook fit is in tests/cli, where NumPy is at hand.
#include <gtest/gtest.h>

#include <cmath>

#include "tests/support/cohorts.hpp"

namespace testing_support {
namespace {

censtau::Options smooth(censtau_se se = CENSTAU_SE_AUTO) {
  return options_for(CENSTAU_METHOD_SMOOTH, se);
}

Subjects visited(std::size_t n, double tau, std::uint64_t seed) {
  Random random(seed);
  Subjects subjects;
  for (std::size_t i = 0; i < n; ++i) {
    const auto [x, y] = random.gaussian(tau);
    subjects.push_back({between_visits(x, 0.3, 3, random), between_visits(y, 0.3, 3, random)});
  }
  return subjects;
}

Subjects mapped(Subjects subjects, double (*map)(double)) {
  for (Subject& s : subjects) {
    s.x = {map(s.x.left), map(s.x.right)};
    s.y = {map(s.y.left), map(s.y.right)};
  }
  return subjects;
}

TEST(Smooth, ConvergesOnEveryMixOfCensoringInAnyRowOrder) {
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    SCOPED_TRACE(seed);
    Shape shape = varied_shape(seed);
    shape.n *= 3;
    Subjects subjects = random_subjects(shape, seed);
    const auto result = estimate(subjects, smooth(), shape.clusters > 0);
    EXPECT_LT(result.ci_low.value(), result.estimate.value());
    EXPECT_GT(result.ci_high.value(), result.estimate.value());
    Random(seed).shuffle(subjects);
    expect_identical(result, estimate(subjects, smooth(), shape.clusters > 0));
  }
}

TEST(Smooth, IsNearlyUnchangedByIncreasingMaps) {
  const Subjects subjects = visited(800, 0.5, 1);
  const double plain = estimate(subjects, smooth()).estimate.value();
  const auto after = [&](double (*map)(double)) {
    return estimate(mapped(subjects, map), smooth()).estimate.value();
  };
  EXPECT_NEAR(after([](double t) { return 365.25 * t * t; }), plain, 1e-6);
  EXPECT_NEAR(after([](double t) { return std::log(t) - 5; }), plain, 1e-6);
  EXPECT_NEAR(after([](double t) { return t > 0 ? 100 + t : -kInf; }), plain, 0.005);
  EXPECT_NEAR(after([](double t) { return t > 0 ? std::exp(t * t) : 0; }), plain, 0.005);
}

TEST(Smooth, SwappingTheTimesChangesNothing) {
  Subjects subjects = visited(500, -0.4, 2);
  const double plain = estimate(subjects, smooth()).estimate.value();
  for (Subject& s : subjects) std::swap(s.x, s.y);
  EXPECT_NEAR(estimate(subjects, smooth()).estimate.value(), plain, 1e-6);
}

TEST(Smooth, AnOutlierMovesItNoMoreThanItMovesKendall) {
  Subjects subjects = random_subjects({400, Censoring::kNone, Censoring::kNone}, 3);
  subjects[0].x = {1e12, 1e12};
  subjects[1].y = {1e-12, 1e-12};
  EXPECT_NEAR(estimate(subjects, smooth()).estimate.value(), reference::kendall(subjects), 0.02);
}

TEST(Smooth, TheDefaultGridShowsAStrongAssociationAndACoarseOneIsWarnedOf) {
  const Subjects subjects = visited(1500, 0.85, 4);
  const auto chosen = estimate(subjects, smooth());
  EXPECT_NEAR(chosen.estimate.value(), 0.85, 0.02);
  EXPECT_FALSE(warns(chosen, "grid_too_coarse"));
  censtau::Options fixed = smooth();
  fixed.smooth_x.grid_size = fixed.smooth_y.grid_size = 16;
  const auto capped = estimate(subjects, fixed);
  EXPECT_EQ(detail(capped, "grid_size_x"), 16);
  EXPECT_TRUE(warns(capped, "grid_too_coarse"));
}

TEST(Smooth, OnePenaltyCanBeFixedAndTheGridPlaced) {
  censtau::Options options = smooth();
  options.smooth_x = {0, 0.5, 1.0, 7.0};
  const auto result = estimate(visited(300, 0.3, 5), options);
  EXPECT_EQ(detail(result, "penalty_x"), 7);
  EXPECT_NEAR(detail(result, "grid_low_x"), 0.5, 1e-12);
  EXPECT_TRUE(warns(result, "grid_misses_data"));
}

TEST(Smooth, TheThreeKindsOfErrorAgree) {
  const Subjects subjects = visited(250, 0.4, 6);
  for (const censtau_measure measure : {CENSTAU_MEASURE_TAU, CENSTAU_MEASURE_RHO}) {
    censtau::Options options = smooth();
    options.measure = measure;
    options.replicates = 400;
    const double delta = estimate(subjects, options).se.value();
    for (const censtau_se se : {CENSTAU_SE_JACKKNIFE, CENSTAU_SE_BOOTSTRAP}) {
      options.se = se;
      EXPECT_NEAR(estimate(subjects, options).se.value() / delta, 1, 0.15);
    }
  }
}

TEST(Smooth, CopiesInOneClusterAddNoPrecision) {
  Subjects subjects = visited(300, 0.4, 7);
  for (std::size_t i = 0; i < subjects.size(); ++i)
    subjects[i].cluster = static_cast<std::int64_t>(i);
  censtau::Options options = smooth();
  options.smooth_x.penalty = options.smooth_y.penalty = 1000;
  const double alone = estimate(subjects, options).se.value();
  Subjects copies;
  for (const Subject& subject : subjects) copies.insert(copies.end(), 4, subject);
  EXPECT_NEAR(estimate(copies, options, true).se.value() / alone, 1, 0.1);
  EXPECT_NEAR(estimate(copies, options, false).se.value() / alone, 0.5, 0.05);
}

TEST(Smooth, WeightsUndoBiasedSampling) {
  Random random(8);
  Subjects sample;
  for (Subject subject : visited(12000, 0.2, 8)) {
    const bool agree = (subject.x.right < 0.8) == (subject.y.right < 0.8);
    subject.weight = agree ? 1 : 4;
    if (agree || random.uniform() < 0.25) sample.push_back(subject);
  }
  EXPECT_NEAR(estimate(sample, smooth()).estimate.value(), 0.2, 0.025);
  for (Subject& subject : sample) subject.weight = 1;
  EXPECT_GT(estimate(sample, smooth()).estimate.value(), 0.35);
}

TEST(Smooth, PerfectAgreementEndsWithAWarning) {
  Subjects subjects = random_subjects({100, Censoring::kNone, Censoring::kNone}, 9);
  for (Subject& subject : subjects) subject.y = subject.x;
  const auto result = estimate(subjects, smooth());
  EXPECT_GT(result.estimate.value(), 0.9);
  EXPECT_TRUE(warns(result, "grid_too_coarse"));
}

}  // namespace
}  // namespace testing_support
