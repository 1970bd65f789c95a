#include <gtest/gtest.h>

#include <cmath>

#include "core/backend/copula.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core {
namespace {

namespace plain = shared::plain;

TEST(Elementary, AgreeWithTheSystemsFunctions) {
  const auto expect_close = [](double ours, double theirs) {
    EXPECT_NEAR(ours, theirs, 2e-15 * std::abs(theirs));
  };
  for (int step = -2000; step < 280; ++step) {
    const double size = std::pow(10.0, step / 100.0);
    for (const double x : {size, -size}) {
      expect_close(plain::exp(x), std::exp(x));
      expect_close(plain::expm1(x), std::expm1(x));
      expect_close(plain::atan(x), std::atan(x));
      expect_close(plain::log(std::exp(x)), std::log(std::exp(x)));
      if (x > -1) expect_close(plain::log1p(x), std::log1p(x));
    }
  }
}

TEST(Elementary, NormalTailsKeepTheirDigits) {
  const CopulaData data;
  for (int step = 0; step < 3000; ++step) {
    const double z = step / 100.0;
    const double depth = -std::log(normal_cdf(-z));
    EXPECT_NEAR(plain::log_normal_cdf(-z, data.table.data()), -depth, 1e-13 * depth);
    EXPECT_NEAR(plain::normal_tail_quantile(depth, data.table.data()), z, 1e-12 * (1 + z));
  }
}

}  // namespace
}  // namespace censtau::core
