#include "cuda/kernels/factors.hpp"

#include <cmath>

#include "cuda/kernels/launch.cuh"

namespace censtau::cuda {
namespace {

/// Entry (i, j) of an upper triangle of size n is at this plus j.
__device__ std::size_t upper_row(std::size_t n, std::size_t i) { return i * (2 * n - i - 1) / 2; }

/// A row at a time, with a thread a column. A pivot that is not positive spoils all later rows.
__device__ void factor(const Triangle& own) {
  const std::size_t n = own.size;
  for (std::size_t i = 0; i < n; ++i) {
    double* row = own.out + upper_row(n, i);
    for (std::size_t j = i + threadIdx.x; j < n; j += kBlock) {
      double sum = own.in[upper_row(n, i) + j];
      const double* above = own.out;
      for (std::size_t k = 0; k < i; above += n - ++k) sum = fma(-above[i], above[j], sum);
      row[j] = sum;
    }
    __syncthreads();
    const double scale = 1 / sqrt(row[i]);
    __syncthreads();
    for (std::size_t j = i + threadIdx.x; j < n; j += kBlock) row[j] *= scale;
    __syncthreads();
  }
}

/// A thread takes a column j of the lower triangular W with U' W = I, which is held row by row.
__device__ void invert(const Triangle& own) {
  const std::size_t n = own.size;
  for (std::size_t j = threadIdx.x; j < n; j += kBlock) {
    double squares = 0;
    for (std::size_t i = j; i < n; ++i) {
      double sum = i == j ? 1 : 0;
      for (std::size_t k = j; k < i; ++k)
        sum = fma(-own.in[upper_row(n, k) + i], own.scratch[k * (k + 1) / 2 + j], sum);
      own.scratch[i * (i + 1) / 2 + j] = sum /= own.in[upper_row(n, i) + i];
      squares = fma(sum, sum, squares);
    }
    own.out[j] = squares;
  }
}

__global__ void __launch_bounds__(kBlock) factor_kernel(const Triangle* triangles) {
  const Triangle own = triangles[blockIdx.x];
  own.scratch == nullptr ? factor(own) : invert(own);
}

}  // namespace

void factor_triangles(const Stream& stream, const Triangle* triangles, std::size_t count) {
  launch(stream, {count}, factor_kernel, triangles);
}

}  // namespace censtau::cuda
