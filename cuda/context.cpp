#include "cuda/context.hpp"

#include <cuda.h>
#include <fmt/core.h>

#include "core/backend/backend.hpp"

namespace censtau::cuda {
namespace {

/// Looks a function up in the driver that the runtime has loaded, which spares linking the driver.
/// It returns null if there is no such function.
template <class Function>
Function* from_driver(const char* name) noexcept {
  void* address = nullptr;
#if CUDART_VERSION >= 12050
  forgive(cudaGetDriverEntryPointByVersion(name, &address, 12000, cudaEnableDefault, nullptr));
#else
  forgive(cudaGetDriverEntryPoint(name, &address, cudaEnableDefault, nullptr));
#endif
  return reinterpret_cast<Function*>(address);
}

/// Whether the device has an active primary context. It is taken to have one if the driver does not
/// say.
bool has_context(int ordinal) noexcept {
  static const auto kDeviceOf = from_driver<decltype(cuDeviceGet)>("cuDeviceGet");
  static const auto kStateOf =
      from_driver<decltype(cuDevicePrimaryCtxGetState)>("cuDevicePrimaryCtxGetState");
  CUdevice device = 0;
  unsigned flags = 0;
  int active = 0;
  return kDeviceOf == nullptr || kStateOf == nullptr ||
         kDeviceOf(&device, ordinal) != CUDA_SUCCESS ||
         kStateOf(device, &flags, &active) != CUDA_SUCCESS || active != 0;
}

}  // namespace

void check(cudaError_t status, const char* doing) {
  if (status == cudaSuccess) return;
  forgive(status);
  throw core::DeviceFailure(
      status == cudaErrorMemoryAllocation ? CENSTAU_OUT_OF_MEMORY : CENSTAU_BACKEND_ERROR,
      fmt::format("CUDA failed while {}: {}", doing, cudaGetErrorString(status)));
}

void forgive(cudaError_t status) noexcept {
  if (status != cudaSuccess) static_cast<void>(cudaGetLastError());
}

DeviceScope::DeviceScope(int device) : device_(device) {
  check(cudaGetDevice(&previous_), "finding the current device");
  if (previous_ != device_) check(cudaSetDevice(device_), "choosing the device");
}

DeviceScope::~DeviceScope() {
  if (previous_ != device_ && has_context(previous_)) forgive(cudaSetDevice(previous_));
}

}  // namespace censtau::cuda
