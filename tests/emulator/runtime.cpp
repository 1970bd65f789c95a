// The part of the CUDA runtime that the backend calls.
#include <algorithm>
#include <cstdlib>
#include <mutex>
#include <string_view>
#include <utility>

#include "tests/emulator/memory.hpp"
#include "tests/emulator/scheduler.hpp"

struct CUstream_st {
  int device;
};

namespace emulator {
namespace {

Settings defaults() {
  const char* given = std::getenv("CENSTAU_EMULATOR_ORDER");
  const std::string_view order = given != nullptr ? given : "";
  return {order == "ascending"    ? Order::kAscending
          : order == "descending" ? Order::kDescending
                                  : Order::kShuffled};
}

struct State {
  std::recursive_mutex mutex;
  int opened = 0;
  Memory memory;
  Settings settings = defaults();
  Tally tally;
  std::vector<cudaStream_t> streams;
};

State& state() {
  static State instance;
  return instance;
}

thread_local int current_device = 0;

/// The status of a call that has nothing wrong with it.
cudaError_t admit(cudaError_t injected = cudaErrorUnknown) {
  const std::lock_guard lock(state().mutex);
  if (settings().driver_version < CUDART_VERSION) return cudaErrorInsufficientDriver;
  if (settings().devices == 0) return cudaErrorNoDevice;
  return ++state().tally.calls == settings().failing_call ? injected : cudaSuccess;
}

cudaError_t fault(std::string what, cudaError_t status = cudaErrorIllegalAddress) {
  const std::lock_guard lock(state().mutex);
  state().tally.fault = std::move(what);
  return status;
}

cudaError_t admit_on(cudaStream_t stream, cudaError_t injected = cudaErrorUnknown) {
  const std::lock_guard lock(state().mutex);
  const std::vector<cudaStream_t>& live = state().streams;
  if (std::find(live.begin(), live.end(), stream) == live.end() ||
      stream->device != current_device) {
    return fault("not a stream created on the current device", cudaErrorInvalidResourceHandle);
  }
  return admit(injected);
}

/// Runs the body if the call is admitted.
template <class Body>
cudaError_t then(cudaError_t status, Body body) {
  const std::lock_guard lock(state().mutex);
  if (status == cudaSuccess) body();
  return status;
}

}  // namespace

Settings& settings() { return state().settings; }

Tally tally() {
  Tally now = state().tally;
  now.allocations = state().memory.allocations();
  now.streams = state().streams.size();
  return now;
}

void reset() {
  state().settings = defaults();
  state().tally = {};
}

OpenMemory::OpenMemory() {
  state().mutex.lock();
  if (state().opened++ == 0) state().memory.set_open(true);
}

OpenMemory::~OpenMemory() {
  if (--state().opened == 0) state().memory.set_open(false);
  state().mutex.unlock();
}

cudaError_t admit_launch(cudaStream_t stream) { return admit_on(stream, cudaErrorLaunchFailure); }

cudaError_t launch(const cudaLaunchConfig_t& config, const std::vector<std::uintptr_t>& words,
                   const std::function<void()>& kernel) {
  const OpenMemory open;
  if (const cudaError_t status = admit_launch(config.stream)) return status;
  const dim3 grid = config.gridDim;
  const dim3 block = config.blockDim;
  if (grid.x == 0 || block.x == 0 || block.x > kMostThreads || grid.y * grid.z != 1 ||
      block.y * block.z != 1 || config.dynamicSmemBytes > kMostShared) {
    return fault("a launch of an impossible shape", cudaErrorInvalidConfiguration);
  }
  for (const std::uintptr_t word : words) {
    if (state().memory.is_host_address(word)) return fault("a host pointer passed to a kernel");
  }
  ++state().tally.launches;
  std::string broken = run_grid(config, settings().order, kernel);
  if (!state().memory.guards_intact()) broken = "a write outside a device allocation";
  return broken.empty() ? cudaSuccess : fault(broken);
}

}  // namespace emulator

using namespace emulator;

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
  *device = current_device;
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
  if (device < 0 || device >= settings().devices) return cudaErrorInvalidDevice;
  current_device = device;
  return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int /*device*/) {
  return then(admit(), [&] { *value = attribute == cudaDevAttrMultiProcessorCount ? 2 : 1024; });
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int /*device*/) {
  return then(admit(), [&] {
    *properties = {};
    std::string_view("Emulated device").copy(properties->name, sizeof properties->name);
    properties->major = 7;
    properties->minor = 5;
    properties->multiProcessorCount = 2;
    properties->totalGlobalMem = settings().memory;
  });
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* /*attributes*/, const void* /*kernel*/) {
  return admit(cudaErrorNoKernelImageForDevice);
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
  return then(admit(),
              [&] { *stream = state().streams.emplace_back(new CUstream_st{current_device}); });
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  const std::lock_guard lock(state().mutex);
  if (std::erase(state().streams, stream) == 0) return cudaErrorInvalidResourceHandle;
  delete stream;
  return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  return admit_on(stream, cudaErrorLaunchFailure);
}

cudaError_t cudaMemGetInfo(size_t* free, size_t* total) {
  return then(admit(), [&] {
    *total = settings().memory + settings().overstated_memory;
    *free = *total - state().memory.used();
  });
}

cudaError_t cudaMalloc(void** pointer, size_t bytes) {
  const OpenMemory open;
  if (const cudaError_t status = admit(cudaErrorMemoryAllocation)) return status;
  const bool fits = bytes <= settings().memory - state().memory.used();
  *pointer = fits ? state().memory.allocate(bytes) : nullptr;
  return *pointer != nullptr ? cudaSuccess : cudaErrorMemoryAllocation;
}

cudaError_t cudaFree(void* pointer) {
  const OpenMemory open;
  return state().memory.release(pointer) ? cudaSuccess : fault("freeing what is not allocated");
}

cudaError_t cudaMemsetAsync(void* pointer, int value, size_t bytes, cudaStream_t stream) {
  const OpenMemory open;
  if (!state().memory.holds(pointer, bytes)) return fault("clearing outside an allocation");
  return then(admit_on(stream), [&] { std::memset(pointer, value, bytes); });
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  const OpenMemory open;
  if (state().memory.holds(to, bytes) != (kind != cudaMemcpyDeviceToHost) ||
      state().memory.holds(from, bytes) != (kind != cudaMemcpyHostToDevice)) {
    return fault("a copy outside an allocation, or the wrong way");
  }
  return then(admit_on(stream), [&] {
    std::memcpy(to, from, bytes);
    state().tally.bytes_uploaded += kind == cudaMemcpyHostToDevice ? bytes : 0;
  });
}
