// The comparisons with dense definitions are in tests/cli, where NumPy is at hand.
#include <gtest/gtest.h>

#include "tests/support/follow_up.hpp"

namespace testing_support {
namespace {

TEST(Imputed, RowOrderAndThreadsChangeNoBit) {
  for (std::uint64_t seed = 0; seed < 25; ++seed) {
    SCOPED_TRACE(seed);
    const Shape shape = varied_shape(seed);
    Subjects subjects = random_subjects(shape, seed);
    censtau::Options options = options_for(CENSTAU_METHOD_IMPUTED);
    options.imputations = options.replicates = 10;
    options.impute_from = seed % 4 == 0 ? CENSTAU_IMPUTE_FROM_SMOOTH : CENSTAU_IMPUTE_FROM_NPMLE;
    const auto first = estimate(subjects, options, shape.clusters > 0);
    EXPECT_GE(first.estimate.value(), -1);
    Random(seed).shuffle(subjects);
    censtau::Execution execution;
    execution.threads = 3;
    expect_identical(first, estimate(subjects, options, shape.clusters > 0, execution));
  }
}

TEST(Imputed, WithNothingToImputeIsTheEstimatorOnTheData) {
  censtau::Options options = options_for(CENSTAU_METHOD_IMPUTED, CENSTAU_SE_JACKKNIFE);
  options.imputations = 3;
  const Subjects exact =
      random_subjects({50, Censoring::kNone, Censoring::kNone, 0.25, false, true}, 1);
  const auto parallel = estimate(exact, options);
  EXPECT_NEAR(parallel.estimate.value(), reference::oakes(exact), 1e-12);
  EXPECT_NEAR(parallel.se.value(), reference::jackknife_se(exact, reference::oakes, false), 1e-11);

  options.design = CENSTAU_DESIGN_SERIAL;
  for (const std::uint64_t seed : {1, 2, 3}) {
    const Subjects followed = kSerial.varied(60, seed);
    const auto serial = estimate(followed, options);
    EXPECT_NEAR(serial.estimate.value(), reference::serial_ipcw(followed), 1e-11);
    EXPECT_NEAR(detail(serial, "unweighted_estimate"),
                reference::conditional(reference::with_gaps(followed)), 1e-11);
    EXPECT_NEAR(detail(serial, "between_variance"), 0, 1e-20);
  }
}

}  // namespace
}  // namespace testing_support
