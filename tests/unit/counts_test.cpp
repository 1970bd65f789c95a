#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tests/support/cohorts.hpp"

namespace testing_support {
namespace {

struct Case {
  censtau_method method;
  double (*definition)(const Subjects&);

  [[nodiscard]] Shape shape(std::uint64_t seed) const {
    Shape varied = varied_shape(seed);
    if (method == CENSTAU_METHOD_KENDALL) varied.x = varied.y = Censoring::kNone;
    return varied;
  }
};

class Counts : public testing::TestWithParam<Case> {};

INSTANTIATE_TEST_SUITE_P(Methods, Counts,
                         testing::Values(Case{CENSTAU_METHOD_KENDALL, reference::kendall},
                                         Case{CENSTAU_METHOD_OAKES, reference::oakes},
                                         Case{CENSTAU_METHOD_CONDITIONAL, reference::conditional},
                                         Case{CENSTAU_METHOD_MIDPOINT, reference::midpoint}),
                         [](const auto& named) {
                           return censtau_name(CENSTAU_ENUM_METHOD, named.param.method);
                         });

TEST_P(Counts, EstimateAndJackknifeMatchTheDefinition) {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    const Shape shape = GetParam().shape(seed);
    const Subjects subjects = random_subjects(shape, seed);
    const auto result = estimate(subjects, options_for(GetParam().method), shape.clusters > 0);
    EXPECT_NEAR(result.estimate.value(), GetParam().definition(subjects), 1e-12);
    const double se = reference::jackknife_se(subjects, GetParam().definition, shape.clusters > 0);
    if (std::isnan(se)) {
      EXPECT_TRUE(!result.se && warns(result, "se_undefined"));
    } else {
      EXPECT_NEAR(result.se.value(), se, 1e-11);
    }
  }
}

TEST_P(Counts, EachReplicateIsTheEstimatorOnItsResample) {
  for (std::uint64_t seed = 0; seed < 75; ++seed) {
    SCOPED_TRACE(seed);
    Shape shape = GetParam().shape(seed);
    // Midpoints reorder the subjects, and so the draws, but not the clusters.
    if (GetParam().method == CENSTAU_METHOD_MIDPOINT) shape.clusters = 15;
    const Subjects subjects = random_subjects(shape, seed);
    censtau::Options options = options_for(GetParam().method, CENSTAU_SE_BOOTSTRAP);
    options.replicates = 19;
    options.seed = seed << 31;
    const auto result = estimate(subjects, options, shape.clusters > 0);
    for (std::size_t r = 0; r < options.replicates; ++r) {
      const double expected =
          GetParam().definition(reference::resample(subjects, shape.clusters > 0, options.seed, r));
      if (std::isnan(expected)) {
        EXPECT_TRUE(std::isnan(result.replicates.at(r)));
      } else {
        EXPECT_NEAR(result.replicates.at(r), expected, 1e-11);
      }
    }
  }
}

TEST_P(Counts, RowOrderChangesNoBit) {
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    SCOPED_TRACE(seed);
    const Shape shape = GetParam().shape(seed);
    Subjects subjects = random_subjects(shape, seed);
    censtau::Options options =
        options_for(GetParam().method, seed % 2 == 0 ? CENSTAU_SE_BOOTSTRAP : CENSTAU_SE_JACKKNIFE);
    options.replicates = 100;
    const auto first = estimate(subjects, options, shape.clusters > 0);
    Random(seed).shuffle(subjects);
    expect_identical(first, estimate(subjects, options, shape.clusters > 0));
  }
}

TEST(PairCounts, CountsAndBoundsMatchTheDefinition) {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Shape shape = varied_shape(seed);
    if (seed % 10 == 0) shape.n = 2049 + seed;  // Past the first level of the rank set.
    Subjects subjects = random_subjects(shape, seed);
    const auto result = estimate(subjects, options_for(CENSTAU_METHOD_OAKES, CENSTAU_SE_NONE));
    const reference::Counts weighted = reference::count(subjects);
    const double score = weighted.concordant - weighted.discordant;
    EXPECT_NEAR(detail(result, "bound_low"), (score - weighted.unordered) / weighted.all(), 1e-11);
    EXPECT_NEAR(detail(result, "bound_high"), (score + weighted.unordered) / weighted.all(), 1e-11);
    for (Subject& subject : subjects) subject.weight = 1;
    const reference::Counts counts = reference::count(subjects);
    EXPECT_EQ(result.pairs.value().concordant, counts.concordant);
    EXPECT_EQ(result.pairs.value().discordant, counts.discordant);
    EXPECT_EQ(result.pairs.value().tied, counts.tied);
    EXPECT_EQ(result.pairs.value().unordered, counts.unordered);
  }
}

TEST(PairCounts, IncreasingMapsChangeNothingAndReversingOneTimeFlipsTheSign) {
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    Shape shape = varied_shape(seed);
    shape.closed = true;  // Reversal turns (a, b] into [-b, -a).
    Subjects subjects = random_subjects(shape, seed);
    const censtau::Options options = options_for(CENSTAU_METHOD_CONDITIONAL);
    const auto plain = estimate(subjects, options);
    for (Subject& s : subjects) {
      s.x = {std::sinh(20 * s.x.left - 9), std::sinh(20 * s.x.right - 9), true};
      s.y = {1e-300 * s.y.left, 1e-300 * s.y.right, true};
    }
    expect_identical(plain, estimate(subjects, options));
    for (Subject& s : subjects) s.y = {-s.y.right, -s.y.left, true};
    EXPECT_EQ(estimate(subjects, options).estimate, -plain.estimate.value());
  }
}

TEST(PairCounts, TimesThatDifferInTheLastBitKeepTheirOrder) {
  Random random(3);
  Subjects subjects;
  for (int i = 0; i < 600; ++i) {
    const auto near_one = [&] { return 1 + static_cast<double>(random.below(40)) * 0x1p-52; };
    const double x = i % 3 == 0 ? std::pow(-1e30, i % 9) : near_one();
    const double y = i % 5 == 0 ? std::copysign(0.0, i % 2 - 0.5) : near_one();
    subjects.push_back({{x, i % 7 == 0 ? kInf : x}, {y, y}});
  }
  const auto pairs = estimate(subjects, options_for(CENSTAU_METHOD_OAKES)).pairs.value();
  EXPECT_EQ(pairs.concordant, reference::count(subjects).concordant);
  EXPECT_EQ(pairs.tied, reference::count(subjects).tied);
}

TEST(PairCounts, ClustersTooLargeToCompareInFull) {
  for (const bool weighted : {false, true}) {
    const Subjects subjects =
        random_subjects({.n = 900, .step = 0.125, .weighted = weighted, .clusters = 3}, 5);
    const auto result = estimate(subjects, options_for(CENSTAU_METHOD_CONDITIONAL), true);
    EXPECT_NEAR(result.se.value(), reference::jackknife_se(subjects, reference::conditional, true),
                1e-11);
    EXPECT_TRUE(warns(result, "few_clusters"));
  }
}

// y = x rotated by k has exactly k (n - k) discordant pairs.
TEST(PairCounts, CountsPast32Bits) {
  constexpr std::uint64_t kN = 600'000;
  constexpr std::uint64_t kShift = 123'457;
  std::vector<double> x(kN);
  std::iota(x.begin(), x.end(), 0.0);
  std::vector<double> y = x;
  std::rotate(y.begin(), y.begin() + kShift, y.end());
  censtau::Data data(kN);
  data.add_exact("x", x);
  data.add_exact("y", y);
  for (const censtau_se se : {CENSTAU_SE_NONE, CENSTAU_SE_JACKKNIFE, CENSTAU_SE_BOOTSTRAP}) {
    censtau::Options options = options_for(CENSTAU_METHOD_KENDALL, se);
    options.replicates = 16;
    const auto result = censtau::tau(data, 0, 1, options).at(0);
    EXPECT_EQ(result.pairs.value().discordant, kShift * (kN - kShift));
    EXPECT_EQ(result.pairs.value().concordant, kN * (kN - 1) / 2 - kShift * (kN - kShift));
    for (const double replicate : result.replicates) {
      EXPECT_NEAR(replicate, result.estimate.value(), 0.01);
    }
  }
}

TEST(PairCounts, TheConcordanceMatrixAndItsTilesMatchTheDefinition) {
  for (std::uint64_t seed = 0; seed < 25; ++seed) {
    const Subjects subjects = random_subjects(varied_shape(seed), seed);
    const std::size_t n = subjects.size();
    const censtau::Data data = to_data(subjects);
    for (const censtau::Tile tile : {censtau::Tile{0, n, 0, n}, censtau::Tile{5, 7, 2, 9}}) {
      const auto scores = censtau::concordance(data, 0, 1, tile);
      for (std::size_t cell = 0; cell < tile.rows * tile.columns; ++cell) {
        const std::size_t i = tile.first_row + cell / tile.columns;
        const std::size_t j = tile.first_column + cell % tile.columns;
        ASSERT_EQ(scores.at(cell), i == j ? 0 : reference::score(subjects[i], subjects[j]));
      }
    }
  }
}

TEST(PairCounts, TheExactTestCountsPermutations) {
  std::vector<double> x{1, 2, 3, 4, 5, 6, 7};
  const auto subjects_for = [&](const std::vector<double>& y) {
    Subjects subjects;
    for (std::size_t i = 0; i < y.size(); ++i) subjects.push_back({{x[i], x[i]}, {y[i], y[i]}});
    return subjects;
  };
  const Subjects observed = subjects_for({2, 1, 4, 3, 7, 5, 6});
  std::vector<double> y = x;
  double as_extreme = 0;
  do {
    const double tau = std::abs(reference::kendall(subjects_for(y)));
    as_extreme += tau >= reference::kendall(observed) - 1e-12 ? 1 : 0;
  } while (std::next_permutation(y.begin(), y.end()));
  EXPECT_NEAR(estimate(observed, {}).p_value.value(), as_extreme / 5040, 1e-14);
}

}  // namespace
}  // namespace testing_support
