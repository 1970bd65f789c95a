// Stands in for CUDA's header of this name, so that the host compiler takes the kernels as they
// are. Types and the runtime's declarations are the toolkit's own.
#pragma once

#define __global__
#define __device__
#define __host__
#define __shared__
#define __launch_bounds__(...)
#define QUALIFIERS static inline

#include <cuda_runtime_api.h>
#include <library_types.h>
#include <vector_functions.h>

#include <cstring>
#include <tuple>

#include "tests/emulator/device.hpp"

// The scheduler sets these before it resumes a thread, to which they are constant.
extern const uint3 threadIdx;
extern const uint3 blockIdx;
extern const dim3 blockDim;

inline void __syncthreads() { emulator::wait_for_block(); }

inline void __syncwarp() { emulator::exchange_in_warp(0xFFFFFFFF, 0, 0); }

// A call of the C library's for each would be half of a smooth fit's time here.
namespace censtau::cuda {
inline double fma(double a, double b, double c) { return a * b + c; }
}  // namespace censtau::cuda

inline int __popc(unsigned bits) { return __builtin_popcount(bits); }

template <class T>
T __shfl_down_sync(unsigned mask, T value, unsigned offset) {
  static_assert(sizeof(T) <= sizeof(std::uint64_t));
  const unsigned lane = threadIdx.x % 32;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof value);
  bits = emulator::exchange_in_warp(mask, bits, lane + offset < 32 ? lane + offset : lane);
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

/// Only integers: the order of floating-point atomics would show in the result.
template <class T>
T atomicAdd(T* address, T value) {
  static_assert(std::is_integral_v<T>);
  const T before = *address;
  *address = before + value;
  return before;
}

template <class... Parameters, class... Arguments>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t* config, void (*kernel)(Parameters...),
                               Arguments&&... arguments) {
  std::tuple<Parameters...> copies(arguments...);
  std::vector<std::uintptr_t> words;
  std::apply([&](auto&... copy) { (emulator::collect_words(copy, words), ...); }, copies);
  return emulator::launch(*config, std::move(words), [=] { std::apply(kernel, copies); });
}
