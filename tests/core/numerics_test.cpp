#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "core/numerics/cholesky.hpp"
#include "core/shared/philox.hpp"
#include "core/support/invariant_sum.hpp"
#include "core/support/simd.hpp"
#include "tests/support/cohorts.hpp"

namespace censtau::core {
namespace {

using testing_support::Random;

TEST(Philox, GivesThePublishedBlock) {
  const std::vector<std::uint32_t> known{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8};
  for (std::size_t i = 0; i < 4; ++i) {
    EXPECT_EQ(shared::philox(0, 0, 0).word[i], known[i]);
    EXPECT_EQ(reference::philox_word(0, 0, i), known[i]);
  }
}

TEST(InvariantSum, IsAccurateAndTheSameInAnyOrder) {
  Random random(1);
  std::vector<double> terms{1.5};
  for (int i = 0; i < 5000; ++i) {
    terms.push_back(std::exp(3 * random.normal()));
    terms.push_back(-terms.back());
  }
  const double sum = invariant_sum(terms);
  EXPECT_NEAR(sum, 1.5, 1e-15);
  std::sort(terms.begin(), terms.end());
  EXPECT_EQ(invariant_sum(terms), sum);
  terms[7] = std::nan("");
  EXPECT_TRUE(std::isnan(invariant_sum(terms)));
}

class Dense : public testing::TestWithParam<censtau_simd> {
  void SetUp() override {
    if (!simd_supported(GetParam())) GTEST_SKIP() << "this processor lacks the instruction set";
  }
};

INSTANTIATE_TEST_SUITE_P(
    Simd, Dense, testing::Values(CENSTAU_SIMD_PORTABLE, CENSTAU_SIMD_AVX2, CENSTAU_SIMD_AVX512),
    [](const auto& named) { return censtau_name(CENSTAU_ENUM_SIMD, named.param); });

Matrix random_matrix(std::size_t rows, std::size_t columns) {
  Random random(rows * 1000 + columns);
  Matrix matrix(rows, columns);
  for (std::size_t i = 0; i < rows * columns; ++i)
    matrix(i / columns, i % columns) = random.normal();
  return matrix;
}

TEST_P(Dense, ProductsMatchThreeLoops) {
  for (const std::size_t size : {1, 7, 13, 32, 45}) {
    const Matrix a = random_matrix(size + 2, 140);
    const Matrix b = random_matrix(140, size);
    const Matrix direct = times(dense_kernels(GetParam()), a, b);
    const Matrix transposed = transposed_times(dense_kernels(GetParam()), a.transposed(), b);
    for (std::size_t i = 0; i < a.rows(); ++i) {
      for (std::size_t j = 0; j < size; ++j) {
        double sum = 0;
        for (std::size_t k = 0; k < b.rows(); ++k) sum += a(i, k) * b(k, j);
        ASSERT_NEAR(direct(i, j), sum, 1e-12);
        ASSERT_NEAR(transposed(i, j), sum, 1e-12);
      }
    }
  }
}

TEST_P(Dense, CholeskySolves) {
  const DenseKernels& kernels = dense_kernels(GetParam());
  for (const std::size_t n : {1, 8, 9, 43}) {
    const Matrix root = random_matrix(n + 3, n);
    const Matrix a = transposed_times(kernels, root, root);
    EXPECT_FALSE(Cholesky::factor(kernels, a, std::vector<double>(n, -a(n - 1, n - 1) - 1)));
    const Cholesky factor = Cholesky::factor(kernels, a, std::vector<double>(n, 0.5)).value();
    for (std::size_t k = 0; k < n; ++k) {
      std::vector<double> unit(n);
      unit[k] = 1;
      const std::vector<double> x = factor.solve(unit);
      for (std::size_t i = 0; i < n; ++i) {
        EXPECT_NEAR(std::inner_product(x.begin(), x.end(), a.row(i), 0.5 * x[i]), unit[i], 1e-11);
      }
    }
  }
}

}  // namespace
}  // namespace censtau::core
