// Stands in for CUB's header of this name.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>

#include "tests/emulator/device.hpp"

namespace cub {

template <class T>
struct DoubleBuffer {
  DoubleBuffer(T* current, T* alternate) : buffers{current, alternate} {}
  T* Current() { return buffers[selector]; }

  std::array<T*, 2> buffers;
  std::size_t selector = 0;
};

struct DeviceRadixSort {
  /// As CUB's does, it heeds only the bits named, and changes buffers with each eight of them.
  template <class Key, class Value>
  static cudaError_t SortPairs(void* scratch, std::size_t& bytes, DoubleBuffer<Key>& keys,
                               DoubleBuffer<Value>& values, int count, int first_bit, int end_bit,
                               cudaStream_t stream) {
    bytes = 255;
    if (scratch == nullptr) return cudaSuccess;
    const auto passes = static_cast<std::size_t>(end_bit - first_bit + 7) / 8;
    const Key* keys_in = keys.Current();
    const Value* values_in = values.Current();
    keys.selector = values.selector = (keys.selector + passes) % 2;
    const auto sort = [=, keys_out = keys.Current(), values_out = values.Current()] {
      std::vector<std::pair<Key, Value>> items;
      for (int i = 0; i < count; ++i) items.emplace_back(keys_in[i], values_in[i]);
      std::ranges::stable_sort(items, {}, [&](const auto& item) {
        return item.first >> first_bit << (8 * sizeof(Key) - (end_bit - first_bit));
      });
      for (int i = 0; i < count; ++i) std::tie(keys_out[i], values_out[i]) = items[i];
    };
    // One block sorts a few keys. For more, a histogram and its scan come before the passes.
    return emulator::queue_algorithm(
        stream, count <= 4096 ? 1 : 2 + passes, end_bit - first_bit,
        {scratch, keys.buffers[0], keys.buffers[1], values.buffers[0], values.buffers[1]}, sort);
  }
};

}  // namespace cub
