#pragma once

#include <gtest/gtest.h>

#include "cpu/cpu_backend.hpp"
#include "cuda/cuda_backend.hpp"
#include "tests/emulator/device.hpp"
#include "tests/support/cohorts.hpp"

namespace testing_support {

/// Starts from a fresh device, and expects nothing to be left on it.
class OnDevice : public testing::Test {
 protected:
  void SetUp() override {
    emulator::reset();
    execution_.backend = CENSTAU_BACKEND_CUDA;
    options_.replicates = 100;
  }

  void TearDown() override {
    EXPECT_EQ(emulator::tally().allocations, 0U);
    EXPECT_EQ(emulator::tally().streams, 0U);
    EXPECT_EQ(emulator::tally().fault, "");
  }

  /// A T4, whose kernels are counted and not run.
  static void count_on_a_t4() {
    emulator::reset();
    emulator::settings().multiprocessors = 40;
    emulator::settings().runs_kernels = false;
  }

  censtau::Result run() { return estimate(subjects_, options_, false, execution_); }
  std::string failure(censtau_status status = CENSTAU_BACKEND_ERROR) {
    return error_of([&] { run(); }, status);
  }

  Subjects subjects_ = random_subjects({.n = 150, .step = 0.01, .weighted = true}, 1);
  censtau::Options options_ = options_for(CENSTAU_METHOD_OAKES, CENSTAU_SE_BOOTSTRAP);
  censtau::Execution execution_;
  censtau::core::Workers workers_{2};
};

}  // namespace testing_support
