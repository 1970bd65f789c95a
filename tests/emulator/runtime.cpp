// The part of the CUDA runtime that holds memory and queues work.
#include <algorithm>
#include <cstdlib>
#include <utility>

#include "tests/emulator/scheduler.hpp"
#include "tests/emulator/state.hpp"

namespace emulator {
namespace {

/// Opens device memory, and keeps other host threads off the device.
class OpenMemory {
 public:
  OpenMemory() { state().memory.set_open(true); }
  OpenMemory(const OpenMemory&) = delete;
  OpenMemory& operator=(const OpenMemory&) = delete;
  ~OpenMemory() { state().memory.set_open(false); }

 private:
  std::lock_guard<std::recursive_mutex> lock_{state().mutex};
};

std::uintptr_t address(const void* pointer) { return reinterpret_cast<std::uintptr_t>(pointer); }

bool is_own(cudaStream_t stream) {
  return std::ranges::count(state().streams, stream) > 0 && stream->device == current_device();
}

cudaError_t queue(cudaStream_t stream, cudaError_t injected, Queued work) {
  if (!is_own(stream))
    return fault("not a stream created on the current device", cudaErrorInvalidResourceHandle);
  return then(admit(injected), [&] { stream->queue.push_back(std::move(work)); });
}

cudaError_t finish(cudaStream_t stream) {
  const OpenMemory open;
  for (const Queued& work : std::exchange(stream->queue, {})) {
    std::string broken = work.run();
    if (!state().memory.guards_intact()) broken = "a write outside a device allocation";
    if (!broken.empty()) return fault(broken);
  }
  return cudaSuccess;
}

bool is_awaited(const void* memory, std::size_t bytes) {
  return std::ranges::any_of(state().streams, [&](cudaStream_t stream) {
    return std::ranges::any_of(stream->queue, [&](const Queued& work) {
      return std::ranges::any_of(
          work.addresses, [&](std::uintptr_t word) { return word - address(memory) < bytes; });
    });
  });
}

}  // namespace

cudaError_t queue_algorithm(cudaStream_t stream, std::size_t launches, int bits,
                            const std::vector<const void*>& memory, std::function<void()> run) {
  const std::lock_guard lock(state().mutex);
  state().tally.launches += launches;
  state().tally.sorts += bits > 0 ? 1 : 0;
  state().tally.sorted_bits += bits;
  Queued work{[run = std::move(run)] {
                if (settings().runs_kernels) run();
                return std::string();
              },
              {}};
  for (const void* pointer : memory) {
    if (!state().memory.holds(pointer, 1)) return fault("an algorithm outside an allocation");
    work.addresses.push_back(address(pointer));
  }
  return queue(stream, cudaErrorLaunchFailure, std::move(work));
}

cudaError_t launch(const cudaLaunchConfig_t& config, std::vector<std::uintptr_t> words,
                   std::function<void()> kernel) {
  const std::lock_guard lock(state().mutex);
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
  const auto run = [config, kernel = std::move(kernel)] {
    return settings().runs_kernels ? run_grid(config, settings().order, kernel) : "";
  };
  return queue(config.stream, cudaErrorLaunchFailure, {run, std::move(words)});
}

}  // namespace emulator

using namespace emulator;

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
  return then(admit(), [&] {
    state().tally.contexts.insert(current_device());
    *stream = state().streams.emplace_back(new CUstream_st{current_device()});
  });
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  const std::lock_guard lock(state().mutex);
  if (std::erase(state().streams, stream) == 0) return cudaErrorInvalidResourceHandle;
  const cudaError_t status = finish(stream);
  delete stream;
  return status;
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  const std::lock_guard lock(state().mutex);
  if (!is_own(stream))
    return fault("not a stream created on the current device", cudaErrorInvalidResourceHandle);
  ++state().tally.waits;
  const cudaError_t status = admit(cudaErrorLaunchFailure);
  if (status != cudaSuccess) stream->queue.clear();
  return status == cudaSuccess ? finish(stream) : status;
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
  ++state().tally.mallocs;
  const bool fits = bytes <= settings().memory - state().memory.used();
  *pointer = fits ? state().memory.allocate(bytes) : nullptr;
  return *pointer != nullptr ? cudaSuccess : cudaErrorMemoryAllocation;
}

cudaError_t cudaFree(void* pointer) {
  const OpenMemory open;
  if (is_awaited(pointer, state().memory.size_of(pointer)))
    return fault("freeing device memory that queued work uses");
  return state().memory.release(pointer) ? cudaSuccess : fault("freeing what is not allocated");
}

cudaError_t cudaMallocHost(void** pointer, size_t bytes) {
  return then(admit(cudaErrorMemoryAllocation),
              [&] { state().pinned[*pointer = ::operator new(bytes)] = bytes; });
}

cudaError_t cudaFreeHost(void* pointer) {
  const std::lock_guard lock(state().mutex);
  if (is_awaited(pointer, state().pinned.at(pointer)))
    return fault("freeing pinned memory that queued work uses");
  state().pinned.erase(pointer);
  ::operator delete(pointer);
  return cudaSuccess;
}

cudaError_t cudaMemsetAsync(void* pointer, int value, size_t bytes, cudaStream_t stream) {
  const std::lock_guard lock(state().mutex);
  if (!state().memory.holds(pointer, bytes)) return fault("clearing outside an allocation");
  const auto clear = [=] {
    std::memset(pointer, value, bytes);
    return std::string();
  };
  return queue(stream, cudaErrorUnknown, {clear, {address(pointer)}});
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  const std::lock_guard lock(state().mutex);
  if (state().memory.holds(to, bytes) != (kind != cudaMemcpyDeviceToHost) ||
      state().memory.holds(from, bytes) != (kind != cudaMemcpyHostToDevice)) {
    return fault("a copy outside an allocation, or the wrong way");
  }
  const bool uploads = kind == cudaMemcpyHostToDevice;
  state().tally.bytes_uploaded += uploads ? bytes : 0;
  state().tally.bytes_downloaded += kind == cudaMemcpyDeviceToHost ? bytes : 0;
  std::string as_asked(uploads ? static_cast<const char*>(from) : "", uploads ? bytes : 0);
  auto copy = [=, as_asked = std::move(as_asked)]() -> std::string {
    if (std::memcmp(from, as_asked.data(), as_asked.size()) != 0)
      return "host memory changed before a queued copy read it";
    std::memcpy(to, from, bytes);
    return {};
  };
  return queue(stream, cudaErrorUnknown, {std::move(copy), {address(to), address(from)}});
}
