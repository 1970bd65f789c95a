// Transforms and scans of a function of the index, by Thrust and CUB, on the call's stream.
#pragma once

#include <cuda_runtime.h>
#include <thrust/execution_policy.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/transform_iterator.h>
#include <thrust/system_error.h>
#include <thrust/tabulate.h>

#include <cub/device/device_scan.cuh>

#include "cuda/kernels/primitives.hpp"

namespace censtau::cuda {

/// Queues out[i] = function(i), for each i below `count`.
template <class T, class Function>
void tabulate(const Stream& stream, std::size_t count, T* out, Function function) {
  try {
    thrust::tabulate(thrust::cuda::par_nosync.on(stream.get()), out, out + count, function);
  } catch (const thrust::system_error& error) {
    check(static_cast<cudaError_t>(error.code().value()), "launching a kernel");
  }
}

/// Queues out[i] = function(0) + ... + function(i - 1), for each i below `count`. The sums may wrap
/// round, which leaves their differences correct. Thrust's own scan would allocate, and so wait.
template <class T, class Function>
void exclusive_sums(const Stream& stream, std::size_t count, T* out, Function function) {
  const auto terms =
      thrust::make_transform_iterator(thrust::counting_iterator<std::size_t>(0), function);
  with_scratch(stream, count, "scanning", [&](void* scratch, std::size_t& bytes, int items) {
    return cub::DeviceScan::ExclusiveSum(scratch, bytes, terms, out, items, stream.get());
  });
}

/// Adds up each of several runs of `length` values, strictly in order, as the CPU backend does.
struct SumOfRun {
  __device__ double operator()(std::size_t run) const {
    double sum = 0;
    for (std::size_t i = 0; i < length; ++i) sum += values[run * length + i];
    return sum;
  }

  const double* values;
  std::size_t length;
};

}  // namespace censtau::cuda
