// Stands in for CUB's header of this name.
#pragma once

#include <utility>

#include "tests/emulator/device.hpp"

namespace cub {

struct DeviceScan {
  template <class In, class T>
  static cudaError_t ExclusiveSum(void* scratch, std::size_t& bytes, In in, T* out, int count,
                                  cudaStream_t stream) {
    bytes = 255;
    if (scratch == nullptr) return cudaSuccess;
    return emulator::queue_algorithm(stream, 2, 0, {scratch, out}, [=] {
      T sum = 0;
      for (int i = 0; i < count; ++i) out[i] = std::exchange(sum, sum + in[i]);
    });
  }
};

}  // namespace cub
