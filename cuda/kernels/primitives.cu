#include <cuda_runtime.h>

#include <cub/device/device_radix_sort.cuh>

#include "cuda/kernels/primitives.hpp"

namespace censtau::cuda {
namespace {

template <class T>
void bring_back(const Stream& stream, std::size_t count, cub::DoubleBuffer<T>& buffers, T* home) {
  if (buffers.Current() == home) return;
  check(cudaMemcpyAsync(home, buffers.Current(), count * sizeof(T), cudaMemcpyDeviceToDevice,
                        stream.get()),
        "copying");
}

}  // namespace

void sort_by_key(const Stream& stream, std::size_t count, std::uint64_t* keys,
                 std::uint32_t* values, int bits) {
  if (count < 2 || bits == 0) return;
  const DeviceArray<std::uint64_t> other_keys(stream, count);
  const DeviceArray<std::uint32_t> other_values(stream, count);
  cub::DoubleBuffer<std::uint64_t> key_buffers(keys, other_keys.data());
  cub::DoubleBuffer<std::uint32_t> value_buffers(values, other_values.data());
  with_scratch(stream, count, "sorting", [&](void* scratch, std::size_t& bytes, int items) {
    return cub::DeviceRadixSort::SortPairs(scratch, bytes, key_buffers, value_buffers, items, 0,
                                           bits, stream.get());
  });
  bring_back(stream, count, key_buffers, keys);
  bring_back(stream, count, value_buffers, values);
}

}  // namespace censtau::cuda
