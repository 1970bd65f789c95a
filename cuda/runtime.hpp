// Ownership of what the CUDA runtime hands out, and its errors as exceptions.
#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

namespace censtau::cuda {

/// Throws a core::Failure that names what was being done.
void check(cudaError_t status, const char* doing);

/// Makes a device the thread's current one, and puts the caller's back.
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

struct DeviceFree {
  int device = 0;
  void operator()(void* memory) const noexcept;
};
using DeviceBytes = std::unique_ptr<void, DeviceFree>;

/// A device, and a stream of the call's own on it.
class Stream {
 public:
  explicit Stream(int device);
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream();

  /// While it lives, this thread alone uses the stream, and the device is current.
  class Turn {
   public:
    explicit Turn(Stream& stream) : lock_(stream.mutex_), scope_(stream.device_) {}

   private:
    std::lock_guard<std::mutex> lock_;
    DeviceScope scope_;
  };

  [[nodiscard]] cudaStream_t get() const { return stream_; }
  [[nodiscard]] int device() const { return device_; }
  /// How many threads the device runs at once.
  [[nodiscard]] std::size_t resident_threads() const { return resident_threads_; }
  [[nodiscard]] std::size_t free_bytes() const;
  void wait() const;
  /// Memory for one algorithm at a time. It is kept, since freeing would wait for the device.
  [[nodiscard]] void* scratch(std::size_t bytes) const;

 private:
  int device_;
  cudaStream_t stream_ = nullptr;
  std::size_t resident_threads_;
  std::mutex mutex_;
  mutable DeviceBytes scratch_;
  mutable std::size_t scratch_size_ = 0;
};

DeviceBytes allocate(const Stream& stream, std::size_t bytes);
void zero_bytes(const Stream& stream, void* memory, std::size_t bytes);
void copy_bytes(const Stream& stream, void* to, const void* from, std::size_t bytes,
                cudaMemcpyKind kind);

/// Copies from the device, and waits for it.
template <class T>
void download(const Stream& stream, const T* from, std::span<T> to) {
  copy_bytes(stream, to.data(), from, to.size_bytes(), cudaMemcpyDeviceToHost);
  stream.wait();
}

/// Device memory, uninitialised unless it is a copy. Its data is null if it is empty.
template <class T>
class DeviceArray {
 public:
  DeviceArray() = default;
  DeviceArray(const Stream& stream, std::size_t size)
      : bytes_(allocate(stream, size * sizeof(T))), size_(size) {}
  DeviceArray(const Stream& stream, std::span<const T> host) : DeviceArray(stream, host.size()) {
    copy_bytes(stream, data(), host.data(), host.size_bytes(), cudaMemcpyHostToDevice);
  }

  [[nodiscard]] T* data() const { return static_cast<T*>(bytes_.get()); }
  [[nodiscard]] std::size_t size() const { return size_; }
  void zero(const Stream& stream) { zero_bytes(stream, data(), size_ * sizeof(T)); }

 private:
  DeviceBytes bytes_;
  std::size_t size_ = 0;
};

/// Keeps copies of host arrays on the device for as long as it lives.
class Uploads {
 public:
  explicit Uploads(const Stream& stream) : stream_(stream) {}

  template <class T>
  const T* operator()(const std::vector<T>& host) {
    const std::size_t bytes = host.size() * sizeof(T);
    void* memory = kept_.emplace_back(allocate(stream_, bytes)).get();
    copy_bytes(stream_, memory, host.data(), bytes, cudaMemcpyHostToDevice);
    return static_cast<const T*>(memory);
  }

 private:
  const Stream& stream_;
  std::vector<DeviceBytes> kept_;
};

}  // namespace censtau::cuda
