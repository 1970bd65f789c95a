#pragma once

#include "cuda/kernels/launch.cuh"
#include "cuda/kernels/primitives.hpp"

namespace censtau::cuda {

/// Keys, and the items that they came from.
struct Keyed {
  std::size_t size;
  std::uint64_t* keys;
  std::uint32_t* items;

  __device__ void set(std::size_t i, std::uint64_t key) const {
    keys[i] = key;
    items[i] = static_cast<std::uint32_t>(i);
  }
  [[nodiscard]] __device__ std::uint32_t below(std::uint64_t key) const {
    return static_cast<std::uint32_t>(count_below(keys, size, key));
  }
};

class KeyedArrays {
 public:
  KeyedArrays(const Stream& stream, std::size_t size) : keys_(stream, size), items_(stream, size) {}

  [[nodiscard]] Keyed view() const { return {keys_.size(), keys_.data(), items_.data()}; }
  void sort(const Stream& stream, int bits) const {
    sort_by_key(stream, keys_.size(), keys_.data(), items_.data(), bits);
  }

 private:
  DeviceArray<std::uint64_t> keys_;
  DeviceArray<std::uint32_t> items_;
};

}  // namespace censtau::cuda
