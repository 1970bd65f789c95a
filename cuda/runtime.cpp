#include "cuda/runtime.hpp"

#include <fmt/core.h>

#include "core/support/failure.hpp"

namespace censtau::cuda {
namespace {

/// Runs a release on its device. A destructor has nobody to report to, so a failure is cleared,
/// lest the host program's next CUDA call be blamed for it.
template <class Release>
void release_on(int device, Release release) noexcept {
  int previous = device;
  bool fine = cudaGetDevice(&previous) == cudaSuccess;
  if (previous != device) fine = cudaSetDevice(device) == cudaSuccess && fine;
  fine = release() == cudaSuccess && fine;
  if (previous != device) fine = cudaSetDevice(previous) == cudaSuccess && fine;
  if (!fine) static_cast<void>(cudaGetLastError());
}

std::size_t attribute(cudaDeviceAttr which, int device) {
  int value = 0;
  check(cudaDeviceGetAttribute(&value, which, device), "asking about the device");
  return static_cast<std::size_t>(value);
}

}  // namespace

void check(cudaError_t status, const char* doing) {
  if (status == cudaSuccess) return;
  static_cast<void>(cudaGetLastError());
  throw core::Failure(
      status == cudaErrorMemoryAllocation ? CENSTAU_OUT_OF_MEMORY : CENSTAU_BACKEND_ERROR,
      fmt::format("CUDA failed while {}: {}", doing, cudaGetErrorString(status)));
}

DeviceScope::DeviceScope(int device) : device_(device) {
  check(cudaGetDevice(&previous_), "finding the current device");
  if (previous_ != device_) check(cudaSetDevice(device_), "choosing the device");
}

DeviceScope::~DeviceScope() {
  if (previous_ != device_ && cudaSetDevice(previous_) != cudaSuccess) {
    static_cast<void>(cudaGetLastError());
  }
}

Stream::Stream(int device)
    : device_(device),
      resident_threads_(attribute(cudaDevAttrMultiProcessorCount, device) *
                        attribute(cudaDevAttrMaxThreadsPerMultiProcessor, device)) {
  const DeviceScope scope(device);
  check(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking), "creating a stream");
}

Stream::~Stream() {
  release_on(device_, [this] { return cudaStreamDestroy(stream_); });
}

std::size_t Stream::free_bytes() const {
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total), "asking for the free memory");
  return free;
}

void Stream::wait() const { check(cudaStreamSynchronize(stream_), "running its kernels"); }

void* Stream::scratch(std::size_t bytes) const {
  if (bytes > scratch_size_) {
    scratch_size_ = 0;
    scratch_.reset();
    scratch_ = allocate(*this, bytes);
    scratch_size_ = bytes;
  }
  return scratch_.get();
}

// cudaFree waits for the device, so memory that a queued kernel uses is never pulled from under it.
void DeviceFree::operator()(void* memory) const noexcept {
  release_on(device, [memory] { return cudaFree(memory); });
}

DeviceBytes allocate(const Stream& stream, std::size_t bytes) {
  void* memory = nullptr;
  const cudaError_t status = bytes > 0 ? cudaMalloc(&memory, bytes) : cudaSuccess;
  if (status != cudaSuccess) {
    check(status, fmt::format("allocating {:.1f} MB on device {} (the CPU backend gives the same "
                              "results)",
                              static_cast<double>(bytes) / 1e6, stream.device())
                      .c_str());
  }
  return {memory, DeviceFree{stream.device()}};
}

void zero_bytes(const Stream& stream, void* memory, std::size_t bytes) {
  if (bytes > 0) check(cudaMemsetAsync(memory, 0, bytes, stream.get()), "clearing memory");
}

void copy_bytes(const Stream& stream, void* to, const void* from, std::size_t bytes,
                cudaMemcpyKind kind) {
  if (bytes > 0) check(cudaMemcpyAsync(to, from, bytes, kind, stream.get()), "copying");
}

}  // namespace censtau::cuda
