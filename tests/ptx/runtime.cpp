// Stands in for the CUDA runtime library. All work is done at once, under one lock. A call that a
// real device would refuse ends the process, so that no fallback can hide it.
#include <cuda_runtime_api.h>
#include <fatbinary_section.h>

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <map>
#include <mutex>
#include <optional>
#include <utility>

#include "tests/ptx/device_memory.hpp"
#include "tests/ptx/kernel.hpp"

namespace ptx {

thread_local Counts last_counts;

namespace {

struct Model {
  std::string_view name;
  int capability, processors, threads_each, shared_each, kilohertz, memory_kilohertz, bus_bits,
      double_ratio;
};
constexpr Model kModels[] = {{"a100", 80, 108, 2048, 164 << 10, 1'410'000, 1'215'000, 5120, 2},
                             {"rtx4090", 89, 128, 1536, 100 << 10, 2'520'000, 10'501'000, 384, 64},
                             {"t4", 75, 40, 1024, 64 << 10, 1'590'000, 5'001'000, 256, 32}};
/// More needs cudaFuncSetAttribute, which the project does not import and so is not here.
constexpr std::size_t kMostShared = 48 << 10;
constexpr std::size_t kMostParameterBytes = 4096;

std::string_view setting(const char* name, const char* otherwise) {
  const char* given = std::getenv(name);
  return given != nullptr ? given : otherwise;
}

struct Function {
  const std::string_view* module;
  std::string name;
  std::optional<Kernel> parsed{};

  Kernel& kernel() { return parsed ? *parsed : parsed.emplace(parse_kernel(*module, name)); }
  [[nodiscard]] int target() const {
    return std::atoi(&(*module)[module->find(".target sm_") + 11]);
  }
};

struct Device {
  Device() {
    model = std::ranges::find(kModels, setting("CENSTAU_PTX_DEVICE", "a100"), &Model::name);
    if (model == std::end(kModels)) die("CENSTAU_PTX_DEVICE is not a100, rtx4090 or t4");
    if (const char* path = std::getenv("CENSTAU_PTX_LOG")) log = std::fopen(path, "w");
  }

  const Model* model;
  std::size_t bytes = std::stoul(std::string(setting("CENSTAU_PTX_MEGABYTES", "4096"))) << 20;
  bool reversed = setting("CENSTAU_PTX_ORDER", "") == "reversed";
  std::FILE* log = nullptr;
  std::mutex mutex;
  std::map<const void*, Function> functions;
};

/// Never destroyed, since modules unregister at exit.
Device& device() {
  static Device& only = *new Device;
  return only;
}

struct Configuration {
  dim3 grid;
  dim3 block;
  std::size_t shared;
  cudaStream_t stream;
};
thread_local std::vector<Configuration> pushed;
thread_local cudaError_t last_error = cudaSuccess;

void note(const char* event, std::size_t amount) {
  if (device().log != nullptr) std::fprintf(device().log, "%s\t%zu\n", event, amount);
}

/// Logs the processor time of what a device would do, so that the rest of a job's is the host's.
struct Interpreting {
  static std::size_t nanoseconds() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return time.tv_sec * std::size_t{1'000'000'000} + time.tv_nsec;
  }
  ~Interpreting() { note("interpreting", nanoseconds() - start); }

  std::size_t start = nanoseconds();
};

Function& function_at(const void* host_stub) {
  const auto found = device().functions.find(host_stub);
  if (found == device().functions.end()) die("not a registered kernel");
  if (found->second.target() > device().model->capability) die("the PTX is too new for the device");
  return found->second;
}

void check_limits(const Kernel& kernel, dim3 grid, dim3 block, std::size_t shared) {
  const auto require = [&](bool holds, const char* what) {
    if (!holds) die("cannot launch " + kernel.name + ": " + what);
  };
  require(grid.x > 0 && grid.x <= INT32_MAX && grid.y <= 65535 && grid.z <= 65535, "its grid");
  require(block.x > 0 && block.x <= kernel.most_threads, "its number of threads");
  require(grid.y * grid.z == 1 && block.y * block.z == 1, "only one dimension is interpreted");
  require(kernel.dynamic_shared_at + shared <= kMostShared, "too much shared memory");
  require(kernel.parameter_bytes <= kMostParameterBytes, "too many bytes of parameters");
}

cudaError_t launch_kernel(const void* host_stub, dim3 grid, dim3 block, void** arguments,
                          std::size_t shared) {
  const std::lock_guard lock(device().mutex);
  const Interpreting timer;
  Kernel& kernel = function_at(host_stub).kernel();
  check_limits(kernel, grid, block, shared);
  // CUB's scan counts on earlier blocks having started, as they have on a GPU.
  const bool in_order = kernel.name.find("DeviceScanKernel") != std::string::npos;
  Launch launch{kernel,
                grid.x,
                block.x,
                std::vector<char>(kernel.parameter_bytes),
                std::vector<char>(kernel.dynamic_shared_at + shared),
                device().reversed && !in_order,
                device().reversed};
  for (const Parameter& parameter : kernel.parameters)
    std::memcpy(&launch.parameters[parameter.offset], *arguments++, parameter.size);
  execute(launch);
  last_counts = launch.counts;
  if (std::FILE* log = device().log) {
    const Counts& counts = launch.counts;
    std::fprintf(log, "launch\t%s\t%u\t%u", kernel.name.c_str(), grid.x, block.x);
    for (const u64 count : counts.instructions) std::fprintf(log, "\t%lu", count);
    std::fprintf(log, "\t%lu\t%lu\t%lu\t%lu\n", counts.lanes, counts.sectors, counts.wavefronts,
                 counts.chain);
  }
  return cudaSuccess;
}

void* on_host(const void* pointer, std::size_t bytes, bool on_device) {
  if (DeviceMemory::is_device(pointer) != on_device) die("a copy or fill names the wrong side");
  if (!on_device) return const_cast<void*>(pointer);
  char* found = device_memory.find(reinterpret_cast<u64>(pointer), bytes);
  if (found == nullptr) die("a copy or fill is out-of-bounds");
  return found;
}

int attribute_of(cudaDeviceAttr which) {
  const Model& model = *device().model;
  switch (which) {
    case cudaDevAttrMultiProcessorCount:
      return model.processors;
    case cudaDevAttrClockRate:
      return model.kilohertz;
    case cudaDevAttrComputeCapabilityMajor:
      return model.capability / 10;
    case cudaDevAttrComputeCapabilityMinor:
      return model.capability % 10;
    case cudaDevAttrSingleToDoublePrecisionPerfRatio:
      return model.double_ratio;
    case cudaDevAttrMemoryClockRate:
      return model.memory_kilohertz;
    case cudaDevAttrGlobalMemoryBusWidth:
      return model.bus_bits;
    case cudaDevAttrMaxThreadsPerMultiProcessor:
      return model.threads_each;
    case cudaDevAttrMaxGridDimX:
      return INT32_MAX;
    case cudaDevAttrMaxSharedMemoryPerBlock:
      return kMostShared;
    default:
      die("unknown device attribute " + std::to_string(which));
  }
}

template <class T, class Value>
cudaError_t give(T* to, Value value) {
  *to = value;
  return cudaSuccess;
}

}  // namespace
}  // namespace ptx

using namespace ptx;

extern "C" {

// ---- What nvcc's host stubs call

/// The fat binary's size is in bytes 8 to 15 of its header, and its PTX is plain text.
void** __cudaRegisterFatBinary(void* wrapper) {
  const unsigned long long* data = static_cast<const __fatBinC_Wrapper_t*>(wrapper)->data;
  const std::string_view all(reinterpret_cast<const char*>(data + 2), data[1]);
  const std::size_t at = all.find("\n.version ");
  if (at == all.npos) die("a module has no uncompressed PTX");
  return reinterpret_cast<void**>(new std::string_view(all.substr(at, all.find('\0', at) - at)));
}
void __cudaRegisterFatBinaryEnd(void**) {}
void __cudaUnregisterFatBinary(void**) {}
/// A kernel that names such a variable fails to parse.
void __cudaRegisterVar(void**, char*, char*, const char*, int, std::size_t, int, int) {}

void __cudaRegisterFunction(void** module, const char* host_stub, char*, const char* name, int,
                            uint3*, uint3*, dim3*, dim3*, int*) {
  device().functions.emplace(host_stub,
                             Function{reinterpret_cast<const std::string_view*>(module), name});
  if (device().log != nullptr) std::fprintf(device().log, "kernel\t%s\n", name);
}

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, std::size_t shared,
                                     cudaStream_t stream) {
  pushed.push_back({grid, block, shared, stream});
  return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, std::size_t* shared, void* stream) {
  const Configuration top = pushed.back();
  pushed.pop_back();
  *grid = top.grid;
  *block = top.block;
  *shared = top.shared;
  return give(static_cast<cudaStream_t*>(stream), top.stream);
}

cudaError_t __cudaGetKernel(cudaKernel_t* kernel, const void* host_stub) {
  return give(kernel, static_cast<cudaKernel_t>(const_cast<void*>(host_stub)));
}

// ---- Kernels

cudaError_t __cudaLaunchKernel(cudaKernel_t kernel, dim3 grid, dim3 block, void** arguments,
                               std::size_t shared, cudaStream_t) {
  return launch_kernel(kernel, grid, block, arguments, shared);
}

cudaError_t cudaLaunchKernelExC(const cudaLaunchConfig_t* config, const void* host_stub,
                                void** arguments) {
  if (config->numAttrs != 0) die("launch attributes are not interpreted");
  return launch_kernel(host_stub, config->gridDim, config->blockDim, arguments,
                       config->dynamicSmemBytes);
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* host_stub) {
  const std::lock_guard lock(device().mutex);
  Function& function = function_at(host_stub);
  *attributes = {};
  attributes->ptxVersion = function.target();
  attributes->binaryVersion = device().model->capability;
  attributes->sharedSizeBytes = function.kernel().static_shared;
  return give(&attributes->maxThreadsPerBlock, function.kernel().most_threads);
}

/// By threads and shared memory; only ptxas knows the registers.
cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int* blocks,
                                                                   const void* host_stub,
                                                                   int threads, std::size_t shared,
                                                                   unsigned) {
  const std::lock_guard lock(device().mutex);
  const Model& model = *device().model;
  shared += function_at(host_stub).kernel().static_shared + 1024;
  return give(blocks, std::min<int>(model.threads_each / threads, model.shared_each / shared));
}

// ---- Memory

cudaError_t cudaMalloc(void** pointer, std::size_t bytes) {
  const std::lock_guard lock(device().mutex);
  const Interpreting timer;
  note("malloc", bytes);
  const bool fits = bytes <= device().bytes - device_memory.used();
  *pointer = reinterpret_cast<void*>(fits && bytes > 0 ? device_memory.allocate(bytes) : 0);
  return *pointer != nullptr || bytes == 0 ? cudaSuccess : last_error = cudaErrorMemoryAllocation;
}

cudaError_t cudaFree(void* pointer) {
  const std::lock_guard lock(device().mutex);
  const Interpreting timer;
  if (pointer != nullptr && !device_memory.release(reinterpret_cast<u64>(pointer)))
    die("cudaFree of what is not allocated");
  return cudaSuccess;
}

cudaError_t cudaMallocHost(void** pointer, std::size_t bytes) {
  return give(pointer, std::malloc(bytes));
}

cudaError_t cudaFreeHost(void* pointer) {
  std::free(pointer);
  return cudaSuccess;
}

cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total) {
  const std::lock_guard lock(device().mutex);
  *free = device().bytes - device_memory.used();
  return give(total, device().bytes);
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t) {
  const std::lock_guard lock(device().mutex);
  const Interpreting timer;
  const bool up = kind == cudaMemcpyHostToDevice, down = kind == cudaMemcpyDeviceToHost;
  note(up ? "up" : down ? "down" : "across", bytes);
  if (bytes > 0) std::memcpy(on_host(to, bytes, !down), on_host(from, bytes, !up), bytes);
  return cudaSuccess;
}

cudaError_t cudaMemsetAsync(void* to, int value, std::size_t bytes, cudaStream_t) {
  const std::lock_guard lock(device().mutex);
  note("fill", bytes);
  if (bytes > 0) std::memset(on_host(to, bytes, true), value, bytes);
  return cudaSuccess;
}

// ---- Streams, devices and errors

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned) {
  return give(stream, reinterpret_cast<cudaStream_t>(new char));
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  delete reinterpret_cast<char*>(stream);
  return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t) {
  const std::lock_guard lock(device().mutex);
  note("wait", 0);
  return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) { return give(count, 1); }
cudaError_t cudaGetDevice(int* index) { return give(index, 0); }
cudaError_t cudaSetDevice(int index) {
  return index == 0 ? cudaSuccess : last_error = cudaErrorInvalidDevice;
}
cudaError_t cudaDriverGetVersion(int* version) { return give(version, CUDART_VERSION); }
cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr which, int) {
  return give(value, attribute_of(which));
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int) {
  const Model& model = *device().model;
  *properties = {};
  std::snprintf(properties->name, sizeof properties->name, "PTX interpreter as %s",
                model.name.data());
  properties->major = model.capability / 10;
  properties->minor = model.capability % 10;
  properties->multiProcessorCount = model.processors;
  return give(&properties->totalGlobalMem, device().bytes);
}

cudaError_t cudaGetDriverEntryPointByVersion(const char*, void** found, unsigned,
                                             unsigned long long, cudaDriverEntryPointQueryResult*) {
  return give(found, nullptr);
}

cudaError_t cudaGetLastError() { return std::exchange(last_error, cudaSuccess); }
cudaError_t cudaPeekAtLastError() { return last_error; }
const char* cudaGetErrorName(cudaError_t error) { return cudaGetErrorString(error); }
const char* cudaGetErrorString(cudaError_t error) {
  return error == cudaErrorMemoryAllocation ? "out of memory" : "an error in the PTX interpreter";
}

}  // extern "C"
