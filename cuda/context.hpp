// The runtime's errors as exceptions, and the thread's current device.
#pragma once

#include <cuda_runtime_api.h>

namespace censtau::cuda {

/// Throws a core::DeviceFailure that names what was being done.
void check(cudaError_t status, const char* doing);

/// Discards a failure that cannot be reported, as in a destructor. It clears CUDA's last error, so
/// that the host program's next CUDA call is not blamed for it.
void forgive(cudaError_t status) noexcept;

/// Makes a device the thread's current one, and puts the caller's back if that one is in use.
/// Making an unused device current would create a context on it, of hundreds of megabytes.
class DeviceScope {
 public:
  explicit DeviceScope(int device);
  DeviceScope(const DeviceScope&) = delete;
  DeviceScope& operator=(const DeviceScope&) = delete;
  ~DeviceScope();

 private:
  int device_;
  int previous_ = 0;
};

}  // namespace censtau::cuda
