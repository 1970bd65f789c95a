#include "tests/emulator/host_arithmetic.hpp"

#include <atomic>

#include "core/numerics/cholesky.hpp"

namespace emulator {

using namespace censtau::core;

const DenseKernels& real_kernels(censtau_simd simd) asm("__real_" DENSE_KERNELS);
const DenseKernels& counting_kernels(censtau_simd simd) asm("__wrap_" DENSE_KERNELS);
std::vector<double> real_solve(const Cholesky* factor,
                               std::span<const double> right_side) asm("__real_" CHOLESKY_SOLVE);
std::vector<double> counting_solve(const Cholesky* factor, std::span<const double> right_side) asm(
    "__wrap_" CHOLESKY_SOLVE);

namespace {

std::atomic<std::uint64_t> multiply_adds;

void count_terms(const TermSums& sums) {
  for (std::uint32_t t = sums.starts[0]; t < sums.starts[sums.count]; ++t) {
    const Band band = sums.y_rows[sums.terms[t].y].band;
    multiply_adds += band.end - band.begin;
  }
}

template <censtau_simd kSimd>
const DenseKernels& counted() {
  static const DenseKernels& real = real_kernels(kSimd);
  static const DenseKernels kKernels{
      real.lanes,
      [](const Product& product) {
        multiply_adds +=
            product.rows * product.columns * product.depth / (product.lower_only ? 2 : 1);
        real.multiply_add(product);
      },
      [](const TermSums& sums, const double* table, double* out) {
        count_terms(sums);
        real.dot_terms(sums, table, out);
      },
      [](const TermSums& sums, const double* factor, double* table) {
        count_terms(sums);
        real.spread_terms(sums, factor, table);
      },
      [](const double* x, Band down, const double* y, Band across, double* table,
         std::size_t stride) {
        multiply_adds += std::uint64_t{down.end - down.begin} * (across.end - across.begin);
        real.add_outer(x, down, y, across, table, stride);
      },
      real.sum_logarithms,
      real.exponentiate};
  return kKernels;
}

}  // namespace

const DenseKernels& counting_kernels(censtau_simd simd) {
  return simd == CENSTAU_SIMD_AVX512 ? counted<CENSTAU_SIMD_AVX512>()
         : simd == CENSTAU_SIMD_AVX2 ? counted<CENSTAU_SIMD_AVX2>()
                                     : counted<CENSTAU_SIMD_PORTABLE>();
}

// The way down is a dense product already. This is for the way back, and as many again for the
// update of L-BFGS that surrounds it.
std::vector<double> counting_solve(const Cholesky* factor, std::span<const double> right_side) {
  multiply_adds += right_side.size() * right_side.size();
  return real_solve(factor, right_side);
}

std::uint64_t host_multiply_adds() { return multiply_adds; }

}  // namespace emulator
