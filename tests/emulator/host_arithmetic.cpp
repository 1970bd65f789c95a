#include "tests/emulator/host_arithmetic.hpp"

#include <atomic>

#include "core/numerics/kernels.hpp"

namespace emulator {

using namespace censtau::core;

const DenseKernels& real_kernels(censtau_simd simd) asm("__real_" DENSE_KERNELS);
const DenseKernels& counting_kernels(censtau_simd simd) asm("__wrap_" DENSE_KERNELS);

namespace {

std::atomic<std::uint64_t> multiply_adds;

void count(const censtau::shared::BasisView& basis) {
  multiply_adds += basis.x_points * basis.y_points * basis.size;
}

template <censtau_simd kSimd>
const DenseKernels& counted() {
  static const DenseKernels& real = real_kernels(kSimd);
  static const DenseKernels kKernels{[](const Product& product) {
                                       multiply_adds += product.rows * product.columns *
                                                        product.depth /
                                                        (product.lower_only ? 2 : 1);
                                       real.multiply_add(product);
                                     },
                                     [](const censtau::shared::BasisView& basis,
                                        const double* theta, double* on_grid, std::size_t stride) {
                                       count(basis);
                                       real.combine_basis(basis, theta, on_grid, stride);
                                     },
                                     [](const censtau::shared::BasisView& basis,
                                        const double* on_grid, std::size_t stride, double* sums) {
                                       count(basis);
                                       real.project_on_basis(basis, on_grid, stride, sums);
                                     },
                                     real.softmax};
  return kKernels;
}

}  // namespace

const DenseKernels& counting_kernels(censtau_simd simd) {
  return simd == CENSTAU_SIMD_AVX512 ? counted<CENSTAU_SIMD_AVX512>()
         : simd == CENSTAU_SIMD_AVX2 ? counted<CENSTAU_SIMD_AVX2>()
                                     : counted<CENSTAU_SIMD_PORTABLE>();
}

std::uint64_t host_multiply_adds() { return multiply_adds; }

}  // namespace emulator
