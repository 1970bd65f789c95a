// What the library does when the device is absent, small or failing.
#include <gtest/gtest.h>

#include "tests/emulator/device.hpp"
#include "tests/support/cohorts.hpp"

namespace testing_support {
namespace {

class OnDevice : public testing::Test {
 protected:
  void SetUp() override {
    emulator::reset();
    cuda_.backend = CENSTAU_BACKEND_CUDA;
    options_.replicates = 100;
  }

  void TearDown() override {
    EXPECT_EQ(emulator::tally().allocations, 0U);
    EXPECT_EQ(emulator::tally().streams, 0U);
    EXPECT_EQ(emulator::tally().fault, "");
  }

  censtau::Result run() { return estimate(subjects_, options_, false, cuda_); }
  std::string failure(censtau_status status = CENSTAU_BACKEND_ERROR) {
    return error_of([&] { run(); }, status);
  }

  Subjects subjects_ = random_subjects({.n = 150, .step = 0.01, .weighted = true}, 1);
  censtau::Options options_ = options_for(CENSTAU_METHOD_OAKES, CENSTAU_SE_BOOTSTRAP);
  censtau::Execution cuda_;
};

TEST_F(OnDevice, EachReasonForHavingNoDeviceIsNamed) {
  cuda_.device = 2;
  EXPECT_NE(failure().find("there is no device 2"), std::string::npos);
  emulator::settings().devices = 0;
  EXPECT_NE(failure().find("finds no device"), std::string::npos);
  emulator::settings().driver_version = 11040;
  EXPECT_NE(failure().find("supports CUDA 11.4"), std::string::npos);
  emulator::settings().driver_version = 0;
  EXPECT_NE(failure().find("no NVIDIA driver"), std::string::npos);
  EXPECT_STREQ(censtau::devices().at(1).description, "no NVIDIA driver is installed");
}

TEST_F(OnDevice, AutoTakesTheDeviceOnlyForALargeJobAndOnlyIfItIsThere) {
  cuda_.backend = CENSTAU_BACKEND_AUTO;
  cuda_.threads = 1;
  EXPECT_EQ(run().backend, "cpu");
  EXPECT_EQ(emulator::tally().calls, 0U);

  // A large job, cancelled at its first report after it has started.
  options_.replicates = 2'000'000;
  cuda_.on_progress = [](double fraction) {
    return fraction == 0 && emulator::tally().launches == 0;
  };
  failure(CENSTAU_CANCELLED);
  EXPECT_GT(emulator::tally().launches, 0U);
  emulator::reset();
  emulator::settings().driver_version = 0;
  failure(CENSTAU_CANCELLED);
  EXPECT_EQ(emulator::tally().launches, 0U);
}

TEST_F(OnDevice, TheCallersDeviceIsRestored) {
  cuda_.device = 1;
  EXPECT_EQ(run().backend, "cuda");
  emulator::settings().failing_call = emulator::tally().calls + 20;
  EXPECT_THROW(run(), censtau::Error);
  int current = -1;
  cudaGetDevice(&current);
  EXPECT_EQ(current, 0);
}

TEST_F(OnDevice, LittleMemoryShrinksTheBatchAndTheDataStillGoesUpOnce) {
  const censtau::Result roomy = run();
  const emulator::Tally once = emulator::tally();
  for (const std::size_t overstated : {0, 1 << 30}) {
    emulator::reset();
    emulator::settings().memory = 60'000;
    emulator::settings().overstated_memory = overstated;
    expect_identical(run(), roomy);
    EXPECT_GT(emulator::tally().launches, 2 * once.launches);
    EXPECT_EQ(emulator::tally().bytes_uploaded, once.bytes_uploaded);
  }
  emulator::settings().memory = 2000;
  EXPECT_NE(failure(CENSTAU_OUT_OF_MEMORY).find("allocating"), std::string::npos);
}

TEST_F(OnDevice, WhicheverCallFailsThereIsAnErrorOrTheRightAnswerAndNoLeak) {
  subjects_.resize(40);
  options_.replicates = 4;
  const censtau::Result right = run();
  const std::size_t calls = emulator::tally().calls;
  std::size_t errors = 0;
  for (std::size_t call = 1; call <= calls; ++call) {
    SCOPED_TRACE(call);
    emulator::reset();
    emulator::settings().failing_call = call;
    try {
      expect_identical(run(), right);
    } catch (const censtau::Error& error) {
      EXPECT_TRUE(error.status() == CENSTAU_BACKEND_ERROR ||
                  error.status() == CENSTAU_OUT_OF_MEMORY)
          << error.what();
      ++errors;
    }
    ASSERT_EQ(emulator::tally().allocations + emulator::tally().streams, 0U);
  }
  EXPECT_GT(errors, calls * 9 / 10);  // Only a batch's own memory is asked for again.
}

}  // namespace
}  // namespace testing_support
