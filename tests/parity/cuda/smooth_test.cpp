// The smooth likelihood's sums are in each backend's own order, so these agree closely, and not to
// the bit.
#include "cpu/mixtures.hpp"
#include "tests/parity/cuda/fixture.hpp"
#include "tests/support/mixtures.hpp"
#include "tests/support/windows.hpp"

namespace testing_support {
namespace {

std::vector<double> smooth_numbers(const censtau::Answer& answer) {
  std::vector<double> all;
  for (const censtau::Result& result : std::get<std::vector<censtau::Result>>(answer)) {
    all.insert(all.end(), {result.estimate.value(), result.se.value(), result.ci_low.value()});
    all.insert(all.end(), result.replicates.begin(), result.replicates.end());
  }
  return all;
}

TEST_F(CudaParity, Mixtures) {
  censtau::core::Workers workers(2);
  const auto cpu = censtau::cpu::make_backend(workers, CENSTAU_SIMD_PORTABLE);
  for (const std::uint32_t n : {1, 127, 128, 129, 256, 257, 600}) {
    SCOPED_TRACE(n);
    // The 40 coefficients of one case are too many for shared memory, and its grid for one warp.
    const std::size_t coefficients = n == 129 ? 40 : n % 2 == 0 ? 5 : 19;
    const MixtureCase mixture(n,
                              {13, n == 129     ? 35U
                                   : n % 2 == 0 ? 9U
                                                : 20U},
                              coefficients, 1 + n % 3);
    const auto on_device = [&](std::size_t at_once) {
      return mixture.numbers(
          censtau::cuda::make_backend(0, workers, {.replicates = at_once})->mixtures({}));
    };
    const std::vector<double> together = on_device(100);
    expect_close(mixture.numbers(cpu->mixtures({})), together, 1e-8);
    expect_same_bits(together, on_device(3));
  }
}

TEST_F(CudaParity, AFitTooLongForALaunchIsTheHosts) {
  censtau::core::Workers workers(2);
  const std::shared_ptr host = censtau::cpu::make_mixtures(workers, CENSTAU_SIMD_PORTABLE);
  const MixtureCase mixture(50, {13, 9}, 5, 2);
  const auto device = censtau::cuda::make_backend(0, workers, {.longest_launch = 1e-9}, host);
  expect_same_bits(mixture.numbers(*host), mixture.numbers(device->mixtures({})));
}

TEST_F(CudaParity, SmoothMatricesBootstrapsAndGaps) {
  const auto compare_on = [](const char* estimator, const censtau::Data& data,
                             censtau::Settings settings) {
    settings.emplace_back("method", "smooth");
    const auto numbers = [&](censtau_backend backend) {
      return smooth_numbers(censtau::estimate(estimator, data, settings, on(backend)));
    };
    expect_close(numbers(CENSTAU_BACKEND_CPU), numbers(CENSTAU_BACKEND_CUDA), 1e-8);
  };
  compare_on("matrix", visited_times(120, 3), {});
  compare_on("tau", visited_times(150, 2), {{"se", "bootstrap"}, {"replicates", "9"}});
  compare_on("tau", simulated({{"n", "61"}, {"design", "serial"}, {"visit_gap", "0.3"}}),
             {{"design", "serial"}});
  compare_on("tau", visited_times(80, 2), {{"penalty", "aic,100"}, {"grid", "14"}, {"basis", "5"}});
}

}  // namespace
}  // namespace testing_support
