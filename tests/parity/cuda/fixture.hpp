// One suite, linked against the emulator and against the real runtime.
#pragma once

#include <gtest/gtest.h>

#include <cstdlib>

#include "core/data/sample.hpp"
#include "cpu/cpu_backend.hpp"
#include "cuda/cuda_backend.hpp"
#include "tests/support/cohorts.hpp"

namespace testing_support {

class CudaParity : public testing::Test {
 protected:
  void SetUp() override {
    const censtau_device device = censtau::devices().at(1);
    if (device.usable != 0) return;
    if (std::getenv("CENSTAU_REQUIRE_GPU") != nullptr) FAIL() << device.description;
    GTEST_SKIP() << "no GPU: " << device.description;
  }

  /// Expects the operation to give the same bits on both backends.
  void compare(const std::function<std::vector<double>(censtau::core::Backend&)>& operation,
               const censtau::cuda::Limits& limits = {}) {
    expect_same_bits(operation(*censtau::cpu::make_backend(workers_, CENSTAU_SIMD_PORTABLE)),
                     operation(*censtau::cuda::make_backend(0, workers_, limits)));
  }

  static censtau::Execution on(censtau_backend backend) {
    censtau::Execution execution;
    execution.backend = backend;
    return execution;
  }

  static void compare_results(const Subjects& subjects, const censtau::Options& options,
                              bool clustered = false) {
    expect_identical(estimate(subjects, options, clustered, on(CENSTAU_BACKEND_CPU)),
                     estimate(subjects, options, clustered, on(CENSTAU_BACKEND_CUDA)));
  }

  static censtau::core::Sample sample_of(const Subjects& subjects) {
    using censtau::core::Buffer;
    censtau::core::Cohort cohort(subjects.size());
    std::vector<double> weights;
    for (const auto time : {&Subject::x, &Subject::y}) {
      Buffer<double> left;
      Buffer<double> right;
      for (const Subject& subject : subjects) {
        left.push_back((subject.*time).left);
        right.push_back((subject.*time).right);
      }
      cohort.times.emplace_back("t", left, right, !subjects.empty() && subjects[0].x.closed);
    }
    for (const Subject& subject : subjects) weights.push_back(subject.weight);
    cohort.weights = weights;
    return {cohort, std::vector<std::size_t>{0, 1}, nullptr};
  }

 private:
  censtau::core::Workers workers_{2};
};

}  // namespace testing_support
