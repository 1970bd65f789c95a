// The emulator must catch what a GPU would punish.
#include <gtest/gtest.h>

#include <numeric>

#include "core/support/failure.hpp"
#include "cuda/kernels/launch.cuh"

namespace censtau::cuda {
namespace {

class Emulator : public testing::Test {
 protected:
  void SetUp() override { emulator::reset(); }

  template <class... Parameters, class... Arguments>
  std::string fault_of(Geometry geometry, void (*kernel)(Parameters...), Arguments... arguments) {
    EXPECT_THROW((launch(stream_, geometry, kernel, arguments...), stream_.wait()), core::Failure);
    return emulator::tally().fault;
  }

  std::vector<int> contents() {
    std::vector<int> values(array_.size());
    download(stream_, array_.data(), std::span(values));
    return values;
  }

  Stream stream_{0};
  DeviceArray<int> array_{stream_, 64};
};

__global__ void reverse(int* out, bool barrier) {
  auto* staged = reinterpret_cast<int*>(shared_bytes);
  staged[threadIdx.x] = static_cast<int>(threadIdx.x);
  if (barrier) __syncthreads();
  out[threadIdx.x] = staged[blockDim.x - 1 - threadIdx.x];
}

TEST_F(Emulator, AMissingBarrierGivesAWrongAnswerInEveryOrder) {
  std::vector<int> reversed(64);
  std::iota(reversed.rbegin(), reversed.rend(), 0);
  using emulator::Order;
  for (const Order order : {Order::kAscending, Order::kDescending, Order::kShuffled}) {
    emulator::settings().order = order;
    for (const bool barrier : {true, false}) {
      launch(stream_, {1, 64, 64 * sizeof(int)}, reverse, array_.data(), barrier);
      EXPECT_EQ(contents() == reversed, barrier);
    }
  }
}

__global__ void diverge(bool at_barrier) {
  if (threadIdx.x == 5) return;
  if (at_barrier) return __syncthreads();
  warp_sum(1);
}

TEST_F(Emulator, ABarrierOrShuffleThatSomeThreadsSkipIsCaught) {
  for (const bool at_barrier : {true, false}) {
    EXPECT_NE(fault_of({1, 64}, diverge, at_barrier).find("never reach"), std::string::npos);
  }
}

__global__ void sum_lanes(int* out) {
  const int sum = warp_sum(static_cast<int>(threadIdx.x));
  if (threadIdx.x % kWarp == 0) atomicAdd(&out[threadIdx.x / kWarp], sum);
}

TEST_F(Emulator, ShufflesAndAtomicsWork) {
  array_.zero(stream_);
  launch(stream_, {3, 64}, sum_lanes, array_.data());
  EXPECT_EQ(contents()[0], 3 * 496);
  EXPECT_EQ(contents()[1], 3 * 1520);
}

struct Target {
  bool unused;
  int* out;
};

__global__ void write_at(Target target, int index) { target.out[index] = 1; }

TEST_F(Emulator, AWriteOutOfBoundsIsCaught) {
  for (const int index : {-1, 64}) {
    const Target target{false, array_.data()};
#ifdef __SANITIZE_ADDRESS__
    EXPECT_DEATH(fault_of({1, 1}, write_at, target, index), "AddressSanitizer");
#else
    EXPECT_EQ(fault_of({1, 1}, write_at, target, index), "a write outside a device allocation");
#endif
  }
  EXPECT_EQ(fault_of({1, 64, 63 * sizeof(int)}, reverse, array_.data(), true),
            "a write past the end of shared memory");
}

TEST_F(Emulator, AHostPointerInAnArgumentIsCaught) {
  std::vector<int> heap(1);
  int local = 0;
  for (int* pointer : {heap.data(), &local}) {
    EXPECT_EQ(fault_of({1, 1}, write_at, Target{false, pointer}, 0),
              "a host pointer passed to a kernel");
    EXPECT_EQ(*pointer, 0);
  }
}

TEST_F(Emulator, DeviceMemoryStartsPoisonedAndIsClosedToTheHost) {
  EXPECT_EQ(static_cast<unsigned>(contents()[7]), 0xA5A5A5A5);
  EXPECT_DEATH(*static_cast<volatile int*>(array_.data()) = 1, "");
}

TEST_F(Emulator, MemoryThatQueuedWorkNeedsMayNotBeFreedOrChanged) {
  void* memory = nullptr;
  ASSERT_EQ(cudaMalloc(&memory, sizeof(int)), cudaSuccess);
  launch(stream_, {1, 1}, write_at, Target{false, static_cast<int*>(memory)}, 0);
  EXPECT_NE(cudaFree(memory), cudaSuccess);
  EXPECT_EQ(emulator::tally().fault, "freeing device memory that queued work uses");
  stream_.wait();
  EXPECT_EQ(cudaFree(memory), cudaSuccess);

  int value = 1;
  cudaMemcpyAsync(array_.data(), &value, sizeof value, cudaMemcpyHostToDevice, stream_.get());
  value = 2;
  EXPECT_THROW(stream_.wait(), core::Failure);
  EXPECT_EQ(emulator::tally().fault, "host memory changed before a queued copy read it");
}

TEST_F(Emulator, ADownloadArrivesOnlyWithAWait) {
  array_.zero(stream_);
  int value = 1;
  cudaMemcpyAsync(&value, array_.data(), sizeof value, cudaMemcpyDeviceToHost, stream_.get());
  EXPECT_EQ(value, 1);
  stream_.wait();
  EXPECT_EQ(value, 0);
}

TEST_F(Emulator, TheSourceOfAnUploadOfAnySizeMayChangeAtOnce) {
  for (const std::size_t size : {1, 400'000, 2'000'000}) {
    const DeviceArray<int> held(stream_, size);
    std::vector<int> values(size);
    // Several, so that the pinned memory is used up.
    for (int round = 1; round <= 4; ++round) {
      values.back() = round;
      upload(stream_, std::span<const int>(values), held.data());
    }
    values.back() = 0;
    download(stream_, held.data(), std::span(values));
    EXPECT_EQ(values.back(), 4);
  }
}

}  // namespace
}  // namespace censtau::cuda
