// Gives Thrust's host system the spelling of its CUDA execution policy.
#pragma once

#include <thrust/execution_policy.h>
#include <thrust/system_error.h>

#include "tests/emulator/device.hpp"

THRUST_NAMESPACE_BEGIN
namespace cuda {

struct AllocatingPolicy {
  /// Device memory stays open to the end of the caller's expression.
  static auto on(cudaStream_t stream, const emulator::OpenMemory& /*open*/ = {}) {
    const cudaError_t status = emulator::admit_launch(stream);
    if (status != cudaSuccess) throw thrust::system_error(status, thrust::generic_category());
    return thrust::host;
  }
};

/// Takes some scratch memory, as the real algorithms do, so that its failure can be tested.
template <class Allocator>
AllocatingPolicy par_nosync(Allocator& allocator) {
  allocator.deallocate(allocator.allocate(256), 256);
  return {};
}

}  // namespace cuda
THRUST_NAMESPACE_END
