// Ownership of a stream's device memory.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "cuda/stream.hpp"

namespace censtau::cuda {

struct GiveBack {
  void operator()(void* memory) const noexcept { stream->give_back({memory, bytes}); }

  const Stream* stream = nullptr;
  std::size_t bytes = 0;
};
using DeviceBytes = std::unique_ptr<void, GiveBack>;

DeviceBytes allocate(const Stream& stream, std::size_t bytes);
void zero_bytes(const Stream& stream, void* memory, std::size_t bytes);

template <class T>
void upload(const Stream& stream, std::span<const T> from, T* to) {
  stream.upload(to, from.data(), from.size_bytes());
}

template <class T>
void download(const Stream& stream, const T* from, std::span<T> to) {
  stream.download(to.data(), from, to.size_bytes());
}

/// Device memory, uninitialised unless it is a copy. Its data is null if it is empty.
template <class T>
class DeviceArray {
 public:
  DeviceArray() = default;
  DeviceArray(const Stream& stream, std::size_t size)
      : bytes_(allocate(stream, size * sizeof(T))), size_(size) {}
  DeviceArray(const Stream& stream, std::span<const T> host) : DeviceArray(stream, host.size()) {
    upload(stream, host, data());
  }

  [[nodiscard]] T* data() const { return static_cast<T*>(bytes_.get()); }
  [[nodiscard]] std::size_t size() const { return size_; }
  void zero(const Stream& stream) { zero_bytes(stream, data(), size_ * sizeof(T)); }

 private:
  DeviceBytes bytes_;
  std::size_t size_ = 0;
};

/// Keeps copies of host arrays on the device for as long as it lives. Small ones share an
/// allocation and a copy, so call send() before they are used.
class Uploads {
 public:
  explicit Uploads(const Stream& stream) : stream_(stream) {}

  /// Returns the address of the array's copy on the device, or null if the array is empty.
  template <class Array>
  auto operator()(const Array& host) {
    using T = std::remove_cvref_t<decltype(*host.data())>;
    return static_cast<const T*>(add(host.data(), host.size() * sizeof(T)));
  }
  void send();

 private:
  const void* add(const void* from, std::size_t bytes);

  const Stream& stream_;
  std::vector<DeviceBytes> kept_;
  std::size_t total_ = 0;
  /// The room left in the last shared allocation, and what is to go at its start.
  std::span<char> room_;
  std::vector<char> unsent_;
};

}  // namespace censtau::cuda
