// How work is cut into launches, and what is done once and not for each.
#include <condition_variable>
#include <numeric>

#include "core/support/failure.hpp"
#include "tests/emulator/fixture.hpp"
#include "tests/support/follow_up.hpp"
#include "tests/support/programs.hpp"

namespace testing_support {
namespace {

namespace core = censtau::core;

class Launches : public OnDevice {
 protected:
  /// For all pairs of so many exact times with ties.
  emulator::Tally of_pairs(std::size_t n, std::size_t count, std::size_t most_pairs = SIZE_MAX) {
    emulator::reset();
    core::Buffer<double> values(n);
    for (std::size_t i = 0; i < n; ++i) values[i] = static_cast<double>(i % 10);
    const std::vector<core::Times> times(count, {"x", values, values, false});
    std::vector<core::TimePair> pairs;
    for (std::size_t apart = 1; apart < count; ++apart) {
      for (std::size_t x = 0; x + apart < count; ++x) pairs.push_back({x, x + apart});
    }
    pairs.resize(std::min(pairs.size(), most_pairs));
    censtau::cuda::make_backend(0, workers_, {.tiled_subjects = 200, .subjects_ranked_on_host = 0})
        ->pair_sums({times, pairs, {}}, [](auto, const auto&) {});
    return emulator::tally();
  }
};

TEST_F(Launches, AJobOfManySecondsIsCutIntoShortOnesWithWaitsBetween) {
  Random random(1);
  subjects_ = kSerial.draw(20'000, 0.3, 2.5, random);
  options_ = kSerial.options(CENSTAU_SE_BOOTSTRAP);
  count_on_a_t4();
  censtau::replicates(to_data(subjects_), 0, 1, 0, 2000, options_, execution_);
  // Each of some 10,000 gaps reads 8 bytes of 7,000 partners, which is 3.5 s at the T4's peak.
  const double seconds = 2000.0 * 10'000 * 7000 * 8 / 320e9;
  EXPECT_GT(emulator::tally().waits, seconds / censtau::cuda::Limits().longest_launch);
}

TEST_F(Launches, CancellingTakesEffectWithinABatch) {
  const core::Program program = varied_program(100, 1);
  const censtau::cuda::Limits limits{.longest_launch = 1e-7};
  bootstrap_outputs(*censtau::cuda::make_backend(0, workers_, limits), program, 64);
  const std::size_t whole = emulator::tally().launches;
  emulator::reset();
  core::Workers cancelling(1, [](double, void*) { return 1; });
  EXPECT_THROW(bootstrap_outputs(*censtau::cuda::make_backend(0, cancelling, limits), program, 64),
               core::Failure);
  EXPECT_LT(emulator::tally().launches, whole / 4);
}

TEST_F(Launches, GroupsTakeTheirStepsOnTheHostSideBySide) {
  std::mutex mutex;
  std::condition_variable changed;
  int arrived = 0;
  int met = 0;
  core::Program program(4, 1);
  program.total(program.on_host(program.multiplicities(), 1, [&](auto, auto, auto) {
    std::unique_lock lock(mutex);
    ++arrived;
    changed.notify_all();
    met += changed.wait_for(lock, std::chrono::seconds(60), [&] { return arrived == 2; }) ? 1 : 0;
  }));
  const auto backend = censtau::cuda::make_backend(0, workers_);
  workers_.for_each(2, [&](std::size_t) { bootstrap_outputs(*backend, program, 1); });
  EXPECT_EQ(met, 2);
}

TEST_F(Launches, AStepTooLargeForTheHostIsRefused) {
  core::Program program(4, 1);
  program.on_host(program.multiplicities(), std::size_t{1} << 44, [](auto, auto, auto) {});
  try {
    bootstrap_outputs(*censtau::cuda::make_backend(0, workers_), program, 2);
    ADD_FAILURE();
  } catch (const core::Failure& failure) {
    EXPECT_NE(std::string(failure.what()).find("step on the host"), std::string::npos);
  }
}

TEST_F(Launches, MorePairsOfTheSameTimesAddNoSortsOrLaunches) {
  for (const std::size_t n : {100, 1000}) {
    SCOPED_TRACE(n);
    const emulator::Tally few = of_pairs(n, 8, 7);
    const emulator::Tally all = of_pairs(n, 8);
    EXPECT_EQ(all.sorts, few.sorts);
    EXPECT_LE(all.launches, few.launches + 1);  // The pair's number may take another pass.
  }
}

TEST_F(Launches, AutosCostsForeseeHowManyThereAre) {
  const auto expect_foreseen = [&](const core::Cost& cost, const auto& operation) {
    count_on_a_t4();
    operation(*censtau::cuda::make_backend(0, workers_));
    EXPECT_NEAR(cost.launches / static_cast<double>(emulator::tally().launches), 1, 0.34)
        << cost.launches;
  };
  for (const std::uint32_t n : {300, 50'000}) {
    SCOPED_TRACE(n);
    const core::Program program = varied_program(n, 6);
    expect_foreseen(core::cost_of(program, 100),
                    [&](core::Backend& backend) { bootstrap_outputs(backend, program, 100); });
    core::Buffer<double> values(n);
    std::iota(values.begin(), values.end(), 1);
    const std::vector<core::Times> times(2, {"x", values, values, false});
    const core::TimePair pair{0, 1};
    const core::PairBatch batch{times, {&pair, 1}, {}};
    expect_foreseen(core::cost_of(batch),
                    [&](core::Backend& backend) { backend.pair_sums(batch, [](auto, auto&) {}); });
    const core::GehanData data{1, values, values, values};
    expect_foreseen(core::cost_of(data, 3), [&](core::Backend& backend) {
      const auto loss = backend.gehan(data);
      loss->set_weights(values);
      std::vector<double> results(6);
      loss->evaluate(std::vector{0.0, 0.5, 2.0}, std::vector<std::uint32_t>(3), results);
    });
  }
}

TEST_F(Launches, FurtherTimesReuseTheMemoryOfTheFirst) {
  EXPECT_EQ(of_pairs(300, 16, 1).mallocs, of_pairs(300, 4, 1).mallocs);
}

TEST_F(Launches, SortsTakeOnlyTheBitsInUse) {
  // The two times are sorted as doubles. Then come the ranks of x, both ways; each time's ties;
  // and the pair's.
  const emulator::Tally one = of_pairs(10'000, 2);
  EXPECT_EQ(one.sorts, 5U);
  EXPECT_EQ(one.sorted_bits, 2 * 64 + (16 + 1) + (15 + 1) + 2 * 15U);
}

}  // namespace
}  // namespace testing_support
