// Where `auto` runs each operation, and what it does when the device lets it down.
#include "core/backend/automatic.hpp"

#include "tests/emulator/fixture.hpp"
#include "tests/support/follow_up.hpp"
#include "tests/support/mixtures.hpp"
#include "tests/support/programs.hpp"

namespace testing_support {
namespace {

using namespace censtau::core;

class Auto : public OnDevice {
 protected:
  void SetUp() override {
    OnDevice::SetUp();
    execution_.backend = CENSTAU_BACKEND_AUTO;
    execution_.threads = 4;
  }

  /// One that has started its device, and takes it for any job that is worth a few launches.
  std::unique_ptr<Backend> eager() {
    const Gpu gpu{[] {
                    return DeviceRates{1e3, 1e15, 1e15, 1e15};
                  },
                  [this] { return censtau::cuda::make_backend(0, workers_, {.replicates = 32}); }};
    auto backend = make_automatic(on_cpu(), gpu, 1);
    backend->mixtures(kLargeJob);
    return backend;
  }
  std::unique_ptr<Backend> on_cpu() {
    return censtau::cpu::make_backend(workers_, CENSTAU_SIMD_PORTABLE);
  }

  /// Makes the device fail for good at several points of the operation.
  void expect_fallback(const std::function<std::vector<double>(Backend&)>& operation,
                       double tolerance = 0) {
    const std::vector<double> right = operation(*on_cpu());
    std::size_t first = 0;
    emulator::reset();
    {
      const auto backend = eager();
      first = emulator::tally().calls;
      expect_close(operation(*backend), right, tolerance);
      EXPECT_FALSE(backend->notice());
      ASSERT_GT(emulator::tally().launches, 0U);
    }
    // The last call is the stream's, as it closes.
    const std::size_t calls = emulator::tally().calls - 1 - first;
    for (std::size_t part = 0; part <= 6; ++part) {
      SCOPED_TRACE(part);
      emulator::reset();
      const auto backend = eager();
      emulator::settings().failing_call = first + 1 + (calls - 1) * part / 6;
      emulator::settings().failure_sticks = true;
      expect_close(operation(*backend), right, tolerance);
      EXPECT_EQ(backend->notice().value_or(Warning::from_text("", "")).code, "gpu_failed");
      EXPECT_EQ(backend->kind(), CENSTAU_BACKEND_CPU);
    }
  }

  /// A job that a T4 gains on, and that the CPU can finish in a second or two.
  void ask_for_many_replicates() {
    Random random(1);
    subjects_ = kSerial.draw(2500, 0.3, 2.5, random);
    options_ = kSerial.options(CENSTAU_SE_BOOTSTRAP);
    options_.replicates = 400;
    execution_.threads = 1;
  }

  static constexpr MixtureJob kLargeJob{100'000, 100'000};
};

TEST_F(Auto, ASmallJobDoesNotTouchCuda) {
  EXPECT_EQ(run().backend, "cpu");
  EXPECT_EQ(emulator::tally().calls, 0U);
}

TEST_F(Auto, TheSerialBootstrapGoesToTheDeviceAndItsLoneEstimateDoesNot) {
  count_on_a_t4();
  Random random(1);
  subjects_ = kSerial.draw(20'000, 0.3, 2.5, random);
  options_ = kSerial.options(CENSTAU_SE_NONE);
  EXPECT_EQ(run().backend, "cpu");
  EXPECT_EQ(emulator::tally().launches, 0U);
  options_ = kSerial.options(CENSTAU_SE_BOOTSTRAP);
  options_.replicates = 200;
  EXPECT_EQ(run().backend, "cuda");
}

TEST_F(Auto, PairsThatFourCoresCountSoonerStayWithThem) {
  count_on_a_t4();
  subjects_ = random_subjects({.n = 65'536}, 1);
  options_ = options_for(CENSTAU_METHOD_CONDITIONAL, CENSTAU_SE_JACKKNIFE);
  EXPECT_EQ(run().backend, "cpu");
  EXPECT_TRUE(emulator::tally().contexts.empty());
}

TEST_F(Auto, TheDevicesRateInDoublePrecisionCounts) {
  count_on_a_t4();
  for (const int ratio : {2, 32}) {
    emulator::settings().singles_to_a_double = ratio;
    DeviceChoice choice({[] { return censtau::cuda::rates_of(0); }, [this] { return on_cpu(); }});
    EXPECT_EQ(choice.choose({.core_seconds = 10, .work = {.doubles = 1e12}}, 4) != nullptr,
              ratio == 2);
  }
}

TEST_F(Auto, ALoneReplicateStaysOnTheCpuEvenOnceTheDeviceRuns) {
  const auto backend = eager();
  Program program = varied_program(20'000, 30);
  bootstrap_outputs(*backend, program, 1);
  backend->observe(program);
  EXPECT_EQ(backend->kind(), CENSTAU_BACKEND_CUDA);
  EXPECT_EQ(emulator::tally().launches, 0U);
}

TEST_F(Auto, TheCpuTakesUpReplicatesWhereTheDeviceLeftOff) {
  const Program program = varied_program(400, 6);
  expect_fallback([&](Backend& backend) {
    std::atomic<std::size_t> ticks = 0;
    auto outputs = bootstrap_outputs(backend, program, 100, [&](std::size_t n) { ticks += n; });
    EXPECT_EQ(ticks, 100U);
    return outputs;
  });
}

TEST_F(Auto, EachPairIsConsumedOnceThoughTheDeviceFails) {
  Buffer<double> values;
  for (const Subject& subject : random_subjects({100, Censoring::kNone}, 1))
    values.push_back(subject.x.left);
  const std::vector<Times> times{{"x", values, values, false}};
  const std::vector<TimePair> pairs(70, {0, 0});
  expect_fallback([&](Backend& backend) {
    std::vector<double> totals(pairs.size());
    backend.pair_sums({times, pairs, {}}, [&](std::size_t p, const PairSums& sums) {
      totals[p] += static_cast<double>(sums.concordant);
    });
    return totals;
  });
}

TEST_F(Auto, EvaluatorsMoveTheirDataToTheCpu) {
  std::vector<double> times(2000);
  Random random(1);
  for (double& time : times) time = random.uniform();
  const std::vector<double> weights(times.size(), 1);
  expect_fallback([&](Backend& backend) {
    const auto loss = backend.gehan({1, times, times, times});
    loss->set_weights(weights);
    std::vector<double> out(12);
    for (const std::size_t half : {0, 6}) {
      loss->evaluate(std::vector{0.0, 0.5, 2.0}, std::vector<std::uint32_t>(3),
                     std::span(out).subspan(half, 6));
    }
    return out;
  });
  const MixtureCase mixture(40, {12, 12}, 6, 2);
  expect_fallback([&](Backend& backend) { return mixture.numbers(backend.mixtures(kLargeJob)); },
                  1e-8);
}

TEST_F(Auto, AResultSaysWhyTheGpuDidNotGiveIt) {
  ask_for_many_replicates();
  emulator::settings().multiprocessors = 40;
  emulator::settings().driver_version = 0;
  const censtau::Result without = run();
  EXPECT_FALSE(warns(without, "gpu_unusable"));
  const auto expect_warned = [&](const char* code) {
    const censtau::Result result = run();
    EXPECT_TRUE(warns(result, code));
    EXPECT_EQ(result.backend, "cpu");
    expect_same_bits(result.replicates, without.replicates);
  };
  emulator::settings().driver_version = 11040;
  expect_warned("gpu_unusable");
  count_on_a_t4();
  emulator::settings().failing_call = 25;
  expect_warned("gpu_failed");
}

TEST_F(Auto, ADeviceThatWasNamedMustBeThere) {
  ask_for_many_replicates();
  execution_.device = 2;
  EXPECT_NE(failure().find("there is no device 2"), std::string::npos);
}

}  // namespace
}  // namespace testing_support
