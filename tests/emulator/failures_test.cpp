// What the library does when the device is absent, small or failing.
#include "tests/emulator/fixture.hpp"

namespace testing_support {
namespace {

TEST_F(OnDevice, EachReasonForHavingNoDeviceIsNamed) {
  execution_.device = 2;
  EXPECT_NE(failure().find("there is no device 2"), std::string::npos);
  emulator::settings().devices = 0;
  EXPECT_NE(failure().find("finds no device"), std::string::npos);
  emulator::settings().driver_version = 11040;
  EXPECT_NE(failure().find("supports CUDA 11.4"), std::string::npos);
  emulator::settings().driver_version = 0;
  EXPECT_NE(failure().find("no NVIDIA driver"), std::string::npos);
  EXPECT_STREQ(censtau::devices().at(1).description, "no NVIDIA driver is installed");
}

TEST_F(OnDevice, ADriverTooOldForTheBuildsPtxIsNamed) {
  emulator::settings().has_code = false;
  EXPECT_NE(failure().find("update the driver, or install censtau again"), std::string::npos);
}

TEST_F(OnDevice, AnotherDeviceGetsNoContextOnTheFirst) {
  execution_.device = 1;
  EXPECT_EQ(run().backend, "cuda");
  EXPECT_EQ(emulator::tally().contexts, std::set{1});
}

TEST_F(OnDevice, TheDeviceThatTheCallerUsesIsRestored) {
  cudaSetDevice(0);
  execution_.device = 1;
  EXPECT_EQ(run().backend, "cuda");
  // Some failed calls are harmless, such as an allocation that can be retried at half the size.
  const std::size_t calls_of_a_run = emulator::tally().calls;
  std::size_t errors = 0;
  for (std::size_t call = 1; call < calls_of_a_run / 2; ++call) {
    emulator::settings().failing_call = emulator::tally().calls + call;
    try {
      run();
    } catch (const censtau::Error&) {
      ++errors;
    }
    int current = -1;
    cudaGetDevice(&current);
    EXPECT_EQ(current, 0) << call;
  }
  EXPECT_GT(errors, calls_of_a_run / 4);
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
  const std::size_t mallocs = emulator::tally().mallocs;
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
  // Memory is asked for again, and the last wait has no result to lose.
  EXPECT_GE(errors, calls - mallocs - 1);
}

}  // namespace
}  // namespace testing_support
