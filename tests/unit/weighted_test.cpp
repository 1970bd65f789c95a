#include <gtest/gtest.h>

#include "core/support/simd.hpp"
#include "tests/support/follow_up.hpp"

namespace testing_support {
namespace {

class Weighted : public testing::TestWithParam<WeightedCase> {
 protected:
  static double tolerance() {
    return GetParam().method == CENSTAU_METHOD_KM_LOGISTIC ? 1e-7 : 1e-11;
  }
};

INSTANTIATE_TEST_SUITE_P(Designs, Weighted, testing::ValuesIn(kWeightedCases),
                         [](const auto& named) { return named.param.name; });

TEST_P(Weighted, MatchesTheDefinition) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    // With more event times than this, general weights come from bins.
    const std::size_t large = GetParam().censoring == CENSTAU_CENSORING_GENERAL ? 250 : 700;
    const Subjects subjects = GetParam().varied(seed % 29 == 1 ? large : 80, seed);
    EXPECT_NEAR(estimate(subjects, GetParam().options(CENSTAU_SE_NONE)).estimate.value(),
                GetParam().definition(subjects), tolerance());
  }
}

TEST_P(Weighted, EveryResampleRefitsTheWeights) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    const Subjects subjects = GetParam().varied(90, seed);
    censtau::Options options = GetParam().options(CENSTAU_SE_BOOTSTRAP);
    options.replicates = 11;
    const auto result = estimate(subjects, options, true);
    for (std::size_t r = 0; r < options.replicates; ++r) {
      EXPECT_NEAR(result.replicates.at(r),
                  GetParam().definition(reference::resample(subjects, true, options.seed, r)),
                  tolerance());
    }
    const bool clustered = seed < 4;
    EXPECT_NEAR(estimate(subjects, GetParam().options(CENSTAU_SE_JACKKNIFE), clustered).se.value(),
                reference::jackknife_se(subjects, GetParam().definition, clustered),
                10 * tolerance());
  }
}

// Each cluster holds many copies of its subjects, so one copy more or fewer is a small step.
TEST_P(Weighted, InfluenceIsTheDefinitionsSlope) {
  // Its jackknife costs no more than the estimate.
  if (GetParam().design == CENSTAU_DESIGN_TRUNCATED) return;
  constexpr int kCopies = 12;
  constexpr int kClusters = 8;
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    SCOPED_TRACE(seed);
    const Subjects subjects = GetParam().varied(56, seed);
    const auto copied = [&](int cluster, int more) {
      Subjects all;
      for (std::size_t i = 0; i < subjects.size(); ++i) {
        Subject own = subjects[i];
        own.cluster = static_cast<std::int64_t>(i % kClusters);
        all.insert(all.end(), kCopies + (own.cluster == cluster ? more : 0), own);
      }
      return all;
    };
    double sum = 0;
    double squares = 0;
    for (int cluster = 0; cluster < kClusters; ++cluster) {
      const double slope =
          kCopies *
          (GetParam().definition(copied(cluster, 1)) - GetParam().definition(copied(cluster, -1))) /
          2;
      sum += slope;
      squares += slope * slope;
    }
    const double se = std::sqrt((kClusters * squares - sum * sum) / (kClusters - 1));
    EXPECT_NEAR(
        estimate(copied(0, 0), GetParam().options(CENSTAU_SE_INFLUENCE), true).se.value() / se, 1,
        0.01);
  }
}

TEST_P(Weighted, RowOrderThreadsAndInstructionSetChangeNoBit) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    Subjects subjects = GetParam().varied(seed == 1 ? 1500 : 100, seed);
    censtau::Options options = GetParam().options(CENSTAU_SE_BOOTSTRAP);
    options.replicates = 21;
    const auto first = estimate(subjects, options);
    for (const censtau_simd simd :
         {CENSTAU_SIMD_PORTABLE, CENSTAU_SIMD_AVX2, CENSTAU_SIMD_AVX512}) {
      if (!censtau::core::simd_supported(simd)) continue;
      censtau::Execution execution;
      execution.simd = simd;
      execution.threads = simd;
      Random(seed).shuffle(subjects);
      expect_identical(first, estimate(subjects, options, false, execution));
      // Alone, a replicate goes another way through the backend.
      EXPECT_EQ(censtau::replicates(to_data(subjects), 0, 1, 5, 1, options, execution).at(0),
                first.replicates.at(5));
    }
  }
}

// Tenths are not exact in binary, so this also shows that rounding breaks no tie.
TEST_P(Weighted, IsUnchangedByTheMapsThatItsDesignAllows) {
  Subjects subjects = GetParam().varied(150, 2);
  const censtau::Options options = GetParam().options(CENSTAU_SE_NONE);
  const double plain = estimate(subjects, options).estimate.value();
  for (Subject& s : subjects) {
    for (double* end : {&s.x.left, &s.x.right, &s.y.left, &s.y.right}) {
      *end = options.design == CENSTAU_DESIGN_SERIAL ? *end * 4 / 10 : std::log(*end) - 3;
    }
  }
  EXPECT_NEAR(estimate(subjects, options).estimate.value(), plain, tolerance());
}

TEST(Ipcw, WithoutCensoringIsTauA) {
  const Subjects subjects = random_subjects({60, Censoring::kNone, Censoring::kNone, 0.25}, 1);
  for (const WeightedCase& which : {kIndependent, kCommon, kGeneral}) {
    const auto result = estimate(subjects, which.options(CENSTAU_SE_NONE));
    EXPECT_NEAR(result.estimate.value(), reference::oakes(subjects), 1e-14);
    EXPECT_EQ(detail(result, "mass_beyond_follow_up"), 0);
    EXPECT_NEAR(detail(result, "largest_weight_share"), 1.0 / 60, 1e-15);
  }
}

TEST(Ipcw, IsTheDefaultAndTakesCensoringAsCommonOnlyWhereItIs) {
  for (const WeightedCase& which : {kIndependent, kCommon, kGeneral}) {
    const Subjects subjects = which.varied(300, 1);
    const bool common = which.censoring == CENSTAU_CENSORING_COMMON;
    const auto result = estimate(subjects, {});
    EXPECT_EQ(result.method, "ipcw");
    EXPECT_EQ(std::get<std::string>(result.details.at("censoring")), common ? "common" : "general");
    EXPECT_EQ(warns(estimate(subjects, kCommon.options()), "censoring_not_common"), !common);
    EXPECT_EQ(warns(estimate(subjects, kIndependent.options()), "censoring_not_independent"),
              which.censoring != CENSTAU_CENSORING_INDEPENDENT);
  }
}

TEST(Ipcw, OneRowThatChangesTheCensoringModelHardlyMovesTheEstimate) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Random random(seed);
    Subjects common(300);
    Subjects one_exact(300);
    for (std::size_t i = 0; i < common.size(); ++i) {
      const auto [x, y] = random.gaussian(0.5);
      const double end = 1.5 * random.exponential();
      common[i] = {censored_at(x, end), censored_at(y, end)};
      one_exact[i] = {{x, x}, censored_at(y, end)};
    }
    for (Subjects& subjects : {std::ref(common), std::ref(one_exact)}) {
      subjects[0] = {{0.2, 0.2}, {0.3, kInf}};
      const auto before =
          estimate(subjects, options_for(CENSTAU_METHOD_AUTO, CENSTAU_SE_JACKKNIFE));
      subjects[0].x.right = kInf;
      const auto after = estimate(subjects, options_for(CENSTAU_METHOD_AUTO, CENSTAU_SE_NONE));
      EXPECT_NE(before.details.at("censoring"), after.details.at("censoring"));
      EXPECT_NEAR(after.estimate.value(), before.estimate.value(), before.se.value() / 3);
    }
  }
}

// With one time exact, the independent weights are the general ones without bins.
TEST(Ipcw, BinsMoveGeneralWeightsByFarLessThanTheStandardError) {
  for (const std::size_t n : {1000, 100'000}) {
    for (const double tau : {-0.5, 0.5, 0.85}) {
      Random random(n);
      Subjects subjects(n);
      for (Subject& subject : subjects) {
        const auto [x, y] = random.gaussian(tau);
        subject = {{x, x}, censored_at(y, 1.5 * random.exponential())};
      }
      censtau::Options options = kIndependent.options();
      options.replicates = 32;
      const auto exact = estimate(subjects, options);
      EXPECT_NEAR(estimate(subjects, kGeneral.options(CENSTAU_SE_NONE)).estimate.value(),
                  exact.estimate.value(), exact.se.value() / 2);
    }
  }
}

TEST(Ipcw, LeftCensoringIsRightCensoringInAMirror) {
  for (const WeightedCase& which : {kIndependent, kGeneral}) {
    Subjects subjects = which.varied(100, 1);
    const double plain = which.definition(subjects);
    for (Subject& s : subjects) s.x = {-s.x.right, -s.x.left};
    EXPECT_NEAR(estimate(subjects, which.options()).estimate.value(), -plain, 1e-12);
    for (Subject& s : subjects) s.y = {-s.y.right, -s.y.left};
    EXPECT_NEAR(estimate(subjects, which.options()).estimate.value(), plain, 1e-12);
  }
}

TEST(Ipcw, AClosedCensoringComesBeforeTheEventsAtItsTime) {
  Subjects closed = kIndependent.varied(100, 2);
  Subjects earlier = closed;
  for (std::size_t i = 0; i < closed.size(); ++i) {
    closed[i].x.closed = closed[i].y.closed = true;
    for (Time* time : {&earlier[i].x, &earlier[i].y}) time->left -= time->exact() ? 0 : 0.01;
  }
  for (const WeightedCase& which : {kIndependent, kGeneral})
    EXPECT_NEAR(estimate(closed, which.options()).estimate.value(), which.definition(earlier),
                1e-12);
}

TEST(Ipcw, SaysWhenFollowUpEndsEarlyOrOneWeightDominates) {
  Random random(1);
  Subjects subjects = kCommon.draw(2000, 0.3, kInf, random);
  for (Subject& s : subjects) s.y = censored_at(s.y.left, 1);
  const auto cut_short = estimate(subjects, {});
  EXPECT_NEAR(detail(cut_short, "mass_beyond_follow_up"), std::exp(-1), 0.03);
  EXPECT_TRUE(warns(cut_short, "mass_beyond_follow_up") && !warns(cut_short, "large_weight"));
  EXPECT_TRUE(cut_short.estimand.ends_with("within follow-up"));
  subjects[0].y = {9, 9};
  const auto lone = estimate(subjects, {});
  EXPECT_NEAR(detail(lone, "largest_weight_share"), std::exp(-1), 0.03);
  EXPECT_NEAR(detail(lone, "mass_beyond_follow_up"), std::exp(-1), 0.03);
  EXPECT_TRUE(warns(lone, "large_weight") && warns(lone, "mass_beyond_follow_up"));
}

TEST(Serial, TheCallersProbabilitiesReplaceTheIndicator) {
  const auto m = [](const Subject& s) { return 1 / (1 + s.x.left * s.y.left); };
  for (const std::uint64_t seed : {1, 2}) {
    const Subjects subjects = kKm.varied(100, seed);
    std::vector<double> probabilities;
    for (const Subject& s : subjects) probabilities.push_back(s.x.exact() ? m(s) : std::nan(""));
    censtau::Data data = to_data(subjects);
    data.set_probabilities(probabilities);
    const auto result = censtau::tau(data, 0, 1, kKm.options()).at(0);
    EXPECT_NEAR(result.estimate.value(), reference::km_presmoothed(subjects, m), 1e-12);
    EXPECT_TRUE(warns(result, "probabilities_fixed"));
  }
}

TEST(Serial, ASeparatedLogisticFitGivesThePlainEstimateAndSaysSo) {
  Random random(1);
  Subjects subjects = kSerial.draw(200, 0.3, kInf, random);
  for (Subject& s : subjects) s = {censored_at(s.x.left, 2.5), censored_at(s.y.left, 2.5)};
  const auto result = estimate(subjects, kKmLogistic.options());
  EXPECT_NEAR(result.estimate.value(), reference::km(subjects), 1e-8);
  EXPECT_NEAR(result.se.value(), estimate(subjects, kKm.options()).se.value(), 1e-7);
  EXPECT_TRUE(warns(result, "separation"));
  EXPECT_FALSE(warns(estimate(kKm.varied(100, 1), kKmLogistic.options()), "separation"));
}

TEST(Serial, PairCountsAreOfTheFirstTimeAndTheGap) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Subjects subjects = kSerial.varied(60, seed);
    for (Subject& s : subjects) {
      if (seed % 4 < 2) continue;
      s.x.left -= 0.25;
      s.y.right += 0.25;
    }
    censtau::Options options = kSerial.options();
    options.method = CENSTAU_METHOD_CONDITIONAL;
    EXPECT_NEAR(estimate(subjects, options).estimate.value(),
                reference::conditional(reference::with_gaps(subjects)), 1e-12);
  }
}

TEST(Serial, ForestsFollowTheSeedAndNotTheThreads) {
  const Subjects subjects = kKm.varied(60, 1);
  censtau::Options options = kKm.options();
  options.method = CENSTAU_METHOD_KM_FOREST;
  options.replicates = 9;
  censtau::Execution execution;
  execution.threads = 3;
  const auto first = estimate(subjects, options);
  expect_identical(first, estimate(subjects, options, false, execution));
  options.seed = 2;
  const double other = estimate(subjects, options).estimate.value();
  EXPECT_NE(other, first.estimate);
  EXPECT_NEAR(other, first.estimate.value(), 0.02);
}

}  // namespace
}  // namespace testing_support
