// Tests the interpreter itself: by CUB's sort and scan, by counts that are known by hand, and by
// faults that it must stop.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cub/device/device_radix_sort.cuh>
#include <cub/device/device_scan.cuh>
#include <numeric>
#include <random>
#include <vector>

#include "tests/ptx/kernel.hpp"

namespace {

template <class T>
T* to_device(const std::vector<T>& host) {
  T* copy = nullptr;
  cudaMalloc(&copy, host.size() * sizeof(T));
  cudaMemcpyAsync(copy, host.data(), host.size() * sizeof(T), cudaMemcpyHostToDevice);
  return copy;
}

template <class T>
std::vector<T> to_host(const T* device, std::size_t size) {
  std::vector<T> copy(size);
  cudaMemcpyAsync(copy.data(), device, size * sizeof(T), cudaMemcpyDeviceToHost);
  return copy;
}

template <class Algorithm>
void with_scratch(Algorithm algorithm) {
  std::size_t bytes = 0;
  void* scratch = nullptr;
  algorithm(scratch, bytes);
  cudaMalloc(&scratch, bytes);
  algorithm(scratch, bytes);
}

bool sorts_and_scans(int n) {
  std::mt19937_64 random(n);
  std::vector<std::uint64_t> keys(n);
  for (std::uint64_t& key : keys) key = random() % 999 * 0x9E3779B97F4A7C15;
  std::vector<unsigned> items(n);
  std::iota(items.begin(), items.end(), 0);
  std::uint64_t *keys_in = to_device(keys), *keys_out = to_device(keys);
  unsigned *items_in = to_device(items), *items_out = to_device(items);
  with_scratch([&](void* scratch, std::size_t& bytes) {
    cub::DeviceRadixSort::SortPairs(scratch, bytes, keys_in, keys_out, items_in, items_out, n);
  });
  with_scratch([&](void* scratch, std::size_t& bytes) {
    cub::DeviceScan::ExclusiveSum(scratch, bytes, keys_in, keys_out, n);
  });
  std::stable_sort(items.begin(), items.end(), [&](auto a, auto b) { return keys[a] < keys[b]; });
  std::exclusive_scan(keys.begin(), keys.end(), keys.begin(), std::uint64_t{0});
  return to_host(items_out, n) == items && to_host(keys_out, n) == keys;
}

__global__ void __launch_bounds__(64) strided(double* values, int stride) {
  values[threadIdx.x * stride] = 1;
}
__global__ void past_shared(double* values) {
  extern __shared__ double tile[];
  tile[threadIdx.x] = 1;
  __syncthreads();
  values[threadIdx.x] = tile[threadIdx.x + 1];
}
__global__ void half_shuffle(double* values) {
  if (threadIdx.x < 16) values[threadIdx.x] = __shfl_down_sync(0xFFFFFFFF, values[0], 1);
  values[32 + threadIdx.x] = 0;
}
__global__ void banked(int stride) {
  extern __shared__ double tile[];
  tile[threadIdx.x * stride] = 1;
}
__global__ void without_barrier(double* values) {
  extern __shared__ double tile[];
  volatile double* seen = tile;
  seen[threadIdx.x] = 1;
  values[threadIdx.x] = seen[blockDim.x - 1 - threadIdx.x];
}
__global__ void sine(float* values) { values[0] = __sinf(values[0]); }

TEST(Interpreter, SortsAndScansAsTheStandardLibraryDoes) {
  for (const int n : {1, 33, 2000, 5000, 100'003}) EXPECT_TRUE(sorts_and_scans(n)) << n;
}

TEST(Interpreter, CountsSectorsAndBankConflicts) {
  double* values = to_device(std::vector<double>(128));
  for (const auto [stride, sectors] : {std::pair(0, 1U), {1, 8}, {4, 32}}) {
    strided<<<1, 32>>>(values, stride);
    EXPECT_EQ(ptx::last_counts.sectors, sectors);
  }
  for (const auto [stride, wavefronts] : {std::pair(0, 1U), {1, 2}, {17, 2}, {16, 32}}) {
    banked<<<1, 32, 8192>>>(stride);
    EXPECT_EQ(ptx::last_counts.wavefronts, wavefronts);
  }
}

TEST(Interpreter, ShowsAMissingBarrierAsAPoisonedValue) {
  double* values = to_device(std::vector<double>(64));
  without_barrier<<<1, 64, 512>>>(values);
  EXPECT_EQ(std::ranges::count_if(to_host(values, 64), [](double x) { return std::isnan(x); }), 32);
}

TEST(Interpreter, StopsAtEachFault) {
  std::vector<double> host(128);
  double* values = to_device(host);
  char* bytes = reinterpret_cast<char*>(values);
  EXPECT_DEATH((strided<<<1, 33>>>(values, 4)), "out-of-bounds");
  EXPECT_DEATH((strided<<<1, 1>>>(reinterpret_cast<double*>(bytes + 4), 1)), "misaligned");
  EXPECT_DEATH((strided<<<1, 1>>>(host.data(), 1)), "out-of-bounds");
  EXPECT_DEATH((strided<<<1, 65>>>(values, 1)), "number of threads");
  EXPECT_DEATH((strided<<<1, 1, 49153>>>(values, 1)), "too much shared");
  EXPECT_DEATH((past_shared<<<1, 32, 256>>>(values)), "out-of-bounds");
  EXPECT_DEATH((half_shuffle<<<1, 32>>>(values)), "another path");
  EXPECT_DEATH((sine<<<1, 1>>>(reinterpret_cast<float*>(values))), "unknown instruction");
  cudaFree(values);
  EXPECT_DEATH((strided<<<1, 1>>>(values, 1)), "out-of-bounds");
}

}  // namespace
