// The dense kernels beside Eigen's own, at the sizes of a smooth fit: the reason that they exist.
#include <benchmark/benchmark.h>

#include <Eigen/Cholesky>

#include "core/numerics/cholesky.hpp"
#include "core/support/simd.hpp"

namespace censtau::core {
namespace {

const DenseKernels& widest() { return dense_kernels(resolve_simd(CENSTAU_SIMD_AUTO)); }

Matrix positive_definite(const benchmark::State& state) {
  const auto size = static_cast<std::size_t>(state.range(0));
  Matrix a(size, size);
  a.view().setConstant(0.5);
  a.view().diagonal().setOnes();
  return a;
}

void kernel_product(benchmark::State& state) {
  const Matrix a = positive_definite(state);
  while (state.KeepRunning()) benchmark::DoNotOptimize(times(widest(), a, a));
}

void eigen_product(benchmark::State& state) {
  const RowMajor a = positive_definite(state).view();
  while (state.KeepRunning()) benchmark::DoNotOptimize(RowMajor(a * a));
}

void kernel_cholesky(benchmark::State& state) {
  const Matrix a = positive_definite(state);
  while (state.KeepRunning()) benchmark::DoNotOptimize(Cholesky::factor(widest(), a, {}));
}

void eigen_cholesky(benchmark::State& state) {
  const Eigen::MatrixXd a = positive_definite(state).view();
  while (state.KeepRunning()) benchmark::DoNotOptimize(Eigen::LLT<Eigen::MatrixXd>(a));
}

BENCHMARK(kernel_product)->Arg(20)->Arg(80);
BENCHMARK(eigen_product)->Arg(20)->Arg(80);
BENCHMARK(kernel_cholesky)->Arg(64)->Arg(256);
BENCHMARK(eigen_cholesky)->Arg(64)->Arg(256);

}  // namespace
}  // namespace censtau::core

BENCHMARK_MAIN();
