// The part of the CUDA runtime and driver that tells of devices and chooses among them.
#include <cuda.h>

#include <string_view>

#include "tests/emulator/state.hpp"

using namespace emulator;

namespace {

int attribute_of(cudaDeviceAttr attribute) {
  const std::map<cudaDeviceAttr, int> values{
      {cudaDevAttrMultiProcessorCount, settings().multiprocessors},
      {cudaDevAttrMaxThreadsPerMultiProcessor, 1024},
      {cudaDevAttrClockRate, 1'500'000},
      {cudaDevAttrMemoryClockRate, 5'000'000},
      {cudaDevAttrGlobalMemoryBusWidth, 256},
      {cudaDevAttrComputeCapabilityMajor, 7},
      {cudaDevAttrComputeCapabilityMinor, 5},
      {cudaDevAttrSingleToDoublePrecisionPerfRatio, settings().singles_to_a_double}};
  return values.at(attribute);
}

CUresult device_of(CUdevice* device, int ordinal) {
  *device = ordinal;
  return CUDA_SUCCESS;
}

CUresult state_of(CUdevice device, unsigned* /*flags*/, int* active) {
  *active = tally().contexts.contains(device) ? 1 : 0;
  return CUDA_SUCCESS;
}

void* entry_point(std::string_view name) {
  return name == "cuDeviceGet"                  ? reinterpret_cast<void*>(device_of)
         : name == "cuDevicePrimaryCtxGetState" ? reinterpret_cast<void*>(state_of)
                                                : nullptr;
}

}  // namespace

#if CUDART_VERSION >= 12050
cudaError_t cudaGetDriverEntryPointByVersion(const char* name, void** function,
                                             unsigned /*version*/, unsigned long long /*flags*/,
                                             cudaDriverEntryPointQueryResult* /*result*/) {
#else
cudaError_t cudaGetDriverEntryPoint(const char* name, void** function, unsigned long long /*flags*/,
                                    cudaDriverEntryPointQueryResult* /*result*/) {
#endif
  *function = entry_point(name);
  return cudaSuccess;
}

cudaError_t cudaGetLastError() { return cudaSuccess; }

const char* cudaGetErrorString(cudaError_t error) {
  if (error == cudaErrorMemoryAllocation) return "out of memory";
  return state().tally.fault.empty() ? "an injected failure" : state().tally.fault.c_str();
}

cudaError_t cudaDriverGetVersion(int* version) {
  *version = settings().driver_version;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
  return then(admit(), [&] { *count = settings().devices; });
}

cudaError_t cudaGetDevice(int* device) {
  *device = current_device();
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
  if (device < 0 || device >= settings().devices) return cudaErrorInvalidDevice;
  // Since CUDA 12, this creates the device's context.
  current_device() = device;
  return then(cudaSuccess, [&] { state().tally.contexts.insert(device); });
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int /*device*/) {
  return then(admit(), [&] { *value = attribute_of(attribute); });
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int /*device*/) {
  return then(admit(), [&] {
    *properties = {};
    std::string_view("Emulated device").copy(properties->name, sizeof properties->name);
    properties->major = 7;
    properties->minor = 5;
    properties->multiProcessorCount = settings().multiprocessors;
    properties->totalGlobalMem = settings().memory;
  });
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* /*attributes*/, const void* /*kernel*/) {
  if (!settings().has_code) return cudaErrorUnsupportedPtxVersion;
  return then(admit(cudaErrorNoKernelImageForDevice),
              [] { state().tally.contexts.insert(current_device()); });
}
