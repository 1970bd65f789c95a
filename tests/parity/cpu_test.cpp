// Every instruction set and every number of threads gives the same answer.
#include <gtest/gtest.h>

#include "core/support/simd.hpp"
#include "cpu/cpu_backend.hpp"
#include "tests/support/cohorts.hpp"
#include "tests/support/mixtures.hpp"
#include "tests/support/planes.hpp"
#include "tests/support/windows.hpp"

namespace testing_support {
namespace {

censtau::Execution on_cpu(censtau_simd simd, int threads) {
  censtau::Execution execution;
  execution.backend = CENSTAU_BACKEND_CPU;
  execution.simd = simd;
  execution.threads = threads;
  return execution;
}

class CpuParity : public testing::TestWithParam<censtau_simd> {
  void SetUp() override {
    if (!censtau::core::simd_supported(GetParam())) GTEST_SKIP() << "this processor lacks the set";
  }
};

INSTANTIATE_TEST_SUITE_P(
    Simd, CpuParity, testing::Values(CENSTAU_SIMD_PORTABLE, CENSTAU_SIMD_AVX2, CENSTAU_SIMD_AVX512),
    [](const auto& named) { return censtau_name(CENSTAU_ENUM_SIMD, named.param); });

TEST_P(CpuParity, PairMethodsAgreeToTheBit) {
  std::uint64_t seed = 0;
  for (const std::size_t n : {2, 31, 32, 33, 127, 128, 129, 700, 2048, 40'000}) {
    for (int repeat = 0; repeat < (n < 1000 ? 9 : 3); ++repeat, ++seed) {
      SCOPED_TRACE(seed);
      Shape shape = varied_shape(seed);
      shape.n = n;
      if (repeat == 0) shape = {n, Censoring::kNone, Censoring::kNone};
      const Subjects subjects = random_subjects(shape, seed);
      for (const censtau_se se : {CENSTAU_SE_NONE, CENSTAU_SE_JACKKNIFE, CENSTAU_SE_BOOTSTRAP}) {
        censtau::Options options = options_for(CENSTAU_METHOD_CONDITIONAL, se);
        options.replicates = 37;
        expect_identical(
            estimate(subjects, options, shape.clusters > 0, on_cpu(CENSTAU_SIMD_PORTABLE, 1)),
            estimate(subjects, options, shape.clusters > 0, on_cpu(GetParam(), 5)));
      }
    }
  }
}

std::vector<double> counted_pair_by_pair(const censtau::core::PlaneTile& tile) {
  const std::size_t n = tile.subjects;
  const auto order = [n](censtau::core::ShortRanks ranks, std::size_t column, std::size_t i,
                         std::size_t j) {
    if (ranks.high[column * n + i] < ranks.low[column * n + j]) return 1;
    return ranks.high[column * n + j] < ranks.low[column * n + i] ? -1 : 0;
  };
  std::vector<double> flat;
  for_each_count(tile, [&](std::size_t r, std::size_t c, std::size_t subject) {
    std::array<double, 3> by_sign{};
    for (std::size_t i = subject; i < (tile.per_subject ? subject + 1 : n); ++i) {
      for (std::size_t j = 0; j < (tile.per_subject ? n : i); ++j)
        ++by_sign[1 + order(tile.down, r, i, j) * order(tile.across, c, i, j)];
    }
    flat.push_back(by_sign[0]);
    if (!tile.distinct) flat.push_back(by_sign[0] + by_sign[2]);
  });
  return flat;
}

TEST_P(CpuParity, BitPlanesCountEveryPairOnce) {
  censtau::core::Workers workers(1);
  const auto backend = censtau::cpu::make_backend(workers, GetParam());
  for (const std::size_t n : {2, 3, 4, 16, 17, 32, 33, 34, 127, 129, 130, 257, 700, 2100, 8000}) {
    for (unsigned kind = 0; kind < (n < 8000 ? 8 : 4); ++kind) {
      SCOPED_TRACE(testing::Message() << n << " subjects, kind " << kind);
      const bool distinct = kind % 2 == 1;
      const bool upper = kind >= 4;
      const RankColumns down(n, n < 300 ? 11 : 1 + kind / 4, distinct, n);
      const RankColumns across(n, n < 300 ? 9 : 1, distinct, n + 1);
      const censtau::core::PlaneTile tile{n,     down.view(), (upper ? down : across).view(),
                                          upper, distinct,    kind % 4 >= 2};
      EXPECT_EQ(plane_counts(*backend, tile), counted_pair_by_pair(tile));
    }
  }
}

// A lone replicate is computed in doubles.
TEST_P(CpuParity, NarrowLanesHoldTheLargestCountsThatTheyAreGiven) {
  for (const std::size_t n : {32'767, 32'768}) {
    censtau::Data data(n);
    std::vector<double> rising(n);
    std::vector<double> falling(n);
    for (std::size_t i = 0; i < n; ++i) {
      rising[i] = static_cast<double>(i);
      falling[i] = i < n / 2 ? 1 : -rising[i];
    }
    data.add_exact("x", rising);
    data.add_exact("y", falling);
    const censtau::Execution execution = on_cpu(GetParam(), 1);
    EXPECT_EQ(censtau::replicates(data, 0, 1, 0, 2, {}, execution)[0],
              censtau::replicates(data, 0, 1, 0, 1, {}, execution)[0]);
  }
}

TEST_P(CpuParity, WindowsAndSurfacesAgreeToTheBit) {
  censtau::Execution plain;
  plain.simd = CENSTAU_SIMD_PORTABLE;
  plain.threads = 1;
  censtau::Execution wide;
  wide.simd = GetParam();
  for (const std::size_t n : {33, 130}) {
    for (const WindowCase& which : window_cases(n)) {
      SCOPED_TRACE(which.name);
      expect_same_bits(which.numbers(plain), which.numbers(wide));
    }
  }
}

std::vector<double> moved(std::vector<double> theta, const double* direction, double length) {
  for (std::size_t t = 0; t < theta.size(); ++t) theta[t] += length * direction[t];
  return theta;
}

// Along column t of a matrix's inverse, the matrix's quadratic form is that inverse's entry (t, t).
TEST_P(CpuParity, AMixturesModeHessianAndInformationAreThoseDefined) {
  censtau::core::Workers workers(2);
  const auto backend = censtau::cpu::make_backend(workers, GetParam());
  constexpr double kStep = 1e-3;
  for (const std::uint32_t n : {1, 15, 16, 17, 300}) {
    SCOPED_TRACE(n);
    const MixtureCase mixture(n, {13, 20}, n % 2 == 0 ? 5 : 35, 1 + n % 4, GetParam());
    const auto fits = mixture.fits(backend->mixtures({}));
    for (std::size_t f = 0; f < fits.size(); ++f) {
      ASSERT_TRUE(fits[f].converged);
      const double top = mixture.log_posterior(fits[f].theta, f);
      EXPECT_NEAR(fits[f].log_posterior, top, 1e-11 * std::abs(top));
      for (std::size_t t = 0; t < fits[f].theta.size(); ++t) {
        const double* column = fits[0].inverse_hessian.row(t);
        const double ahead = mixture.log_posterior(moved(fits[f].theta, column, kStep), f);
        const double behind = mixture.log_posterior(moved(fits[f].theta, column, -kStep), f);
        EXPECT_NEAR((ahead - behind) / kStep, 0, 1e-6);
        if (f > 0) continue;
        EXPECT_NEAR((2 * top - ahead - behind) / (kStep * kStep), column[t], 1e-3 * column[t]);
      }
    }
    for (std::size_t t = 0; t < fits[0].theta.size(); ++t) {
      const double* column = fits[0].covariance.row(t);
      const auto ahead = mixture.log_likelihoods(moved(fits[0].theta, column, kStep));
      const auto behind = mixture.log_likelihoods(moved(fits[0].theta, column, -kStep));
      double form = 0;
      for (std::size_t i = 0; i < n; ++i)
        form += mixture.weights(0)[i] * std::pow((ahead[i] - behind[i]) / (2 * kStep), 2);
      for (std::size_t u = 0; u < fits[0].theta.size(); ++u)
        form += mixture.prior().precision[u] * column[u] * column[u];
      const auto log_posterior = [&](double length) {
        return mixture.log_posterior(moved(fits[0].theta, column, length), 0);
      };
      const double curvature =
          (2 * log_posterior(0) - log_posterior(kStep) - log_posterior(-kStep)) / (kStep * kStep);
      EXPECT_NEAR((2 * form + curvature) / 3, column[t], 1e-4 * column[t]);
    }
  }
}

TEST_P(CpuParity, ASmoothReplicateIsTheSameWhicheverOthersItIsWith) {
  const censtau::Data data = visited_times(200, 2);
  const censtau::Options options = options_for(CENSTAU_METHOD_SMOOTH, CENSTAU_SE_BOOTSTRAP);
  const auto all = censtau::replicates(data, 0, 1, 0, 70, options, on_cpu(GetParam(), 3));
  for (const std::size_t first : {0, 5, 63, 69}) {
    EXPECT_EQ(censtau::replicates(data, 0, 1, first, 1, options, on_cpu(GetParam(), 1))[0],
              all[first]);
  }
}

TEST_P(CpuParity, SmoothAgreesToTheBitAcrossThreadsAndCloselyAcrossSets) {
  const Subjects subjects = random_subjects({.n = 40'000}, 1);
  const censtau::Options options = options_for(CENSTAU_METHOD_SMOOTH, CENSTAU_SE_AUTO);
  const auto one = estimate(subjects, options, false, on_cpu(GetParam(), 1));
  expect_identical(one, estimate(subjects, options, false, on_cpu(GetParam(), 3)));
  const auto widest = estimate(subjects, options);
  EXPECT_NEAR(one.estimate.value(), widest.estimate.value(), 1e-8);
  EXPECT_NEAR(one.se.value(), widest.se.value(), 1e-8);
}

}  // namespace
}  // namespace testing_support
