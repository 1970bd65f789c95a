#include "tests/parity/cuda/fixture.hpp"
#include "tests/support/follow_up.hpp"
#include "tests/support/windows.hpp"

namespace testing_support {
namespace {

TEST_F(CudaParity, WeightedEstimators) {
  std::vector<WeightedCase> cases = kWeightedCases;
  cases.insert(cases.end(), 2, kKm);
  cases.rbegin()[0].method = CENSTAU_METHOD_KM_TREE;
  cases.rbegin()[1].method = CENSTAU_METHOD_KM_FOREST;
  for (const WeightedCase& which : cases) {
    for (const std::size_t n : {2, 31, 32, 33, 257}) {
      SCOPED_TRACE(std::string(which.name) + " " + std::to_string(n));
      censtau::Options options =
          which.options(n == 31 ? CENSTAU_SE_JACKKNIFE : CENSTAU_SE_BOOTSTRAP);
      options.replicates = n < 100 ? 33 : 3;
      compare_results(which.varied(n, n), options, n == 32);
    }
  }
}

TEST_F(CudaParity, GeneralCensoringInBins) {
  censtau::Options options = kGeneral.options();
  options.replicates = 3;
  compare_results(kGeneral.varied(700, 3), options, false);
}

TEST_F(CudaParity, WindowsAndSurfaces) {
  for (const std::size_t n : {2, 33, 130}) {
    for (const WindowCase& which : window_cases(n)) {
      SCOPED_TRACE(which.name + " " + std::to_string(n));
      expect_same_bits(which.numbers(on(CENSTAU_BACKEND_CPU)),
                       which.numbers(on(CENSTAU_BACKEND_CUDA)));
    }
  }
}

}  // namespace
}  // namespace testing_support
