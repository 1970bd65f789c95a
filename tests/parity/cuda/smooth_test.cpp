// The smooth likelihood's sums are in each backend's own order, so these agree closely, and not to
// the bit.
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
    const MixtureCase mixture(n, {13, n % 2 == 0 ? 9U : 20U}, {5, 8}, 1 + n % 3);
    const auto on_device = [&](std::size_t at_once) {
      return mixture.numbers(
          censtau::cuda::make_backend(0, workers, {.replicates = at_once})->mixtures({}));
    };
    const std::vector<double> together = on_device(100);
    expect_close(mixture.numbers(cpu->mixtures({})), together, 1e-11);
    expect_same_bits(together, on_device(3));
  }
}

TEST_F(CudaParity, Factors) {
  using censtau::core::Matrix;
  censtau::core::Workers workers(2);
  const auto numbers = [](censtau::core::Backend& backend, std::size_t n) {
    Random random(n);
    Matrix lower(n, n);
    for (std::size_t i = 0; i < n; ++i)
      std::generate_n(lower.row(i), i, [&] { return random.normal(); });
    std::vector<double> diagonal(n, 3 * std::sqrt(static_cast<double>(n)));
    std::vector<double> spoilt = diagonal;
    spoilt[n / 2] = n % 2 == 0 ? -1 : 0;
    std::array<Matrix, 3> uppers;
    std::vector<double> found(n);
    using Tasks = std::vector<censtau::core::FactorTask>;
    backend.mixtures({}).factor(
        Tasks{{&lower, spoilt, uppers.data()}, {&lower, diagonal, &uppers[1]}});
    backend.mixtures({}).factor(
        Tasks{{&uppers[1], {}, nullptr, found}, {&lower, diagonal, &uppers[2]}});
    EXPECT_EQ(uppers[0].rows(), 0U);
    EXPECT_EQ(uppers[2].rows(), n);
    found.insert(found.end(), uppers[2].flat().begin(), uppers[2].flat().end());
    return found;
  };
  for (const std::size_t n : {1, 2, 9, 64, 257}) {
    SCOPED_TRACE(n);
    const auto expected = numbers(*censtau::cpu::make_backend(workers, CENSTAU_SIMD_PORTABLE), n);
    for (const double longest : {1e-9, 10.0}) {
      expect_close(
          expected,
          numbers(*censtau::cuda::make_backend(0, workers, {.longest_launch = longest}), n), 1e-12);
    }
  }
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
             {{"design", "serial"}, {"penalty", "100"}});
}

}  // namespace
}  // namespace testing_support
