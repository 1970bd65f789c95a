// Device memory. Its addresses are not canonical, so the host crashes if it follows one; each
// allocation has a range of its own that is never used again, so every overrun is seen.
#pragma once

#include <cstdlib>
#include <cstring>

#include "tests/ptx/kernel.hpp"

namespace ptx {

class DeviceMemory {
 public:
  static bool is_device(const void* pointer) { return reinterpret_cast<u64>(pointer) >> 60 == 1; }

  [[nodiscard]] std::size_t used() const { return used_; }

  /// 0 if the host has no room.
  u64 allocate(std::size_t size) {
    char* host = size < kRange - kStart ? static_cast<char*>(std::malloc(size)) : nullptr;
    if (host == nullptr) return 0;
    std::memset(host, kPoison, size);
    allocations_.push_back({host, size});
    used_ += size;
    return kFirst + (allocations_.size() - 1) * kRange + kStart;
  }

  bool release(u64 address) {
    if (address % kRange != kStart || find(address, 1) == nullptr) return false;
    Allocation& allocation = allocations_[(address - kFirst) / kRange];
    std::free(allocation.host);
    used_ -= allocation.size;
    allocation = {};
    return true;
  }

  /// Null unless all those bytes lie in one live allocation.
  [[nodiscard]] char* find(u64 address, u64 bytes) const {
    const u64 index = (address - kFirst) / kRange;
    if (index >= allocations_.size()) return nullptr;
    const Allocation& allocation = allocations_[index];
    const u64 offset = address % kRange - kStart;
    return offset <= allocation.size && bytes <= allocation.size - offset ? allocation.host + offset
                                                                          : nullptr;
  }

 private:
  static constexpr u64 kFirst = u64{1} << 60;
  static constexpr u64 kRange = u64{1} << 36;
  static constexpr u64 kStart = 256;  // All the alignment that cudaMalloc promises.

  struct Allocation {
    char* host = nullptr;
    std::size_t size = 0;
  };
  std::vector<Allocation> allocations_;
  std::size_t used_ = 0;
};

inline DeviceMemory& device_memory = *new DeviceMemory;

}  // namespace ptx
