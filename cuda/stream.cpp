#include "cuda/stream.hpp"

#include <fmt/core.h>

#include <cstring>
#include <utility>

#include "core/backend/backend.hpp"

namespace censtau::cuda {
namespace {

constexpr std::size_t kStagingBytes = std::size_t{4} << 20;
constexpr std::size_t kMostStagingBlocks = 16;
constexpr std::size_t kMostPooledBytes = std::size_t{1} << 30;

}  // namespace

Stream::Stream(int device, Pacing pacing) : device_(device), pacing_(std::move(pacing)) {
  const DeviceScope scope(device);
  check(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking), "creating a stream");
}

Stream::~Stream() {
  try {
    const DeviceScope scope(device_);
    forgive(cudaStreamSynchronize(stream_));
    for (const auto& [bytes, memory] : pool_) forgive(cudaFree(memory));
    for (void* block : staging_) forgive(cudaFreeHost(block));
    forgive(cudaStreamDestroy(stream_));
  } catch (const std::exception&) {
    return;  // A device that cannot be made current has lost its context, and all that was in it.
  }
}

void Stream::Turn::while_unlocked(const std::function<void()>& work) {
  lock_.unlock();
  work();
  lock_.lock();
}

std::size_t Stream::free_bytes() const {
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total), "asking for the free memory");
  const std::lock_guard lock(pool_mutex_);
  return free + pooled_bytes_;
}

void Stream::wait() const {
  check(cudaStreamSynchronize(stream_), "running its kernels");
  queued_seconds_ = 0;
  staged_ = 0;
}

void Stream::pace(double seconds) const {
  queued_seconds_ += seconds;
  if (queued_seconds_ < pacing_.longest / 2) return;
  wait();
  pacing_.poll();
}

void Stream::upload(void* to, const void* from, std::size_t bytes) const {
  if (bytes == 0) return;
  const bool direct = bytes > kStagingBytes / 2;
  if (!direct) {
    const std::size_t left_in_block = kStagingBytes - staged_ % kStagingBytes;
    if (bytes > left_in_block) staged_ += left_in_block;
    if (staged_ >= kMostStagingBlocks * kStagingBytes) wait();
    const std::size_t block = staged_ / kStagingBytes;
    if (block == staging_.size()) {
      staging_.reserve(block + 1);
      void* pinned = nullptr;
      check(cudaMallocHost(&pinned, kStagingBytes), "pinning memory");
      staging_.push_back(pinned);
    }
    from = std::memcpy(static_cast<char*>(staging_[block]) + staged_ % kStagingBytes, from, bytes);
    staged_ += bytes;
  }
  check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyHostToDevice, stream_), "copying");
  if (direct) wait();
}

void Stream::download(void* to, const void* from, std::size_t bytes) const {
  if (bytes == 0) return;
  check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToHost, stream_), "copying");
  wait();
}

Stream::Block Stream::take(std::size_t bytes) const {
  if (bytes == 0) return {nullptr, 0};
  const std::lock_guard lock(pool_mutex_);
  const auto fit = pool_.lower_bound(bytes);
  if (fit != pool_.end() && fit->first <= bytes + bytes / 2) {
    const Block block{fit->second, fit->first};
    pool_.erase(fit);
    pooled_bytes_ -= block.bytes;
    return block;
  }
  if (pooled_bytes_ > kMostPooledBytes) empty_pool();
  void* memory = nullptr;
  cudaError_t status = cudaMalloc(&memory, bytes);
  if (status == cudaErrorMemoryAllocation && !pool_.empty()) {
    forgive(status);
    empty_pool();
    status = cudaMalloc(&memory, bytes);
  }
  if (status != cudaSuccess) {
    check(status, fmt::format("allocating {:.1f} MB on device {} (try the CPU backend)",
                              static_cast<double>(bytes) / 1e6, device_)
                      .c_str());
  }
  return {memory, bytes};
}

void Stream::give_back(Block block) const noexcept {
  const std::lock_guard lock(pool_mutex_);
  try {
    pool_.emplace(block.bytes, block.memory);
    pooled_bytes_ += block.bytes;
  } catch (const std::bad_alloc&) {
    forgive(cudaStreamSynchronize(stream_));
    forgive(cudaFree(block.memory));
  }
}

void Stream::empty_pool() const {
  wait();
  for (const auto& [bytes, memory] : pool_) forgive(cudaFree(memory));
  pool_.clear();
  pooled_bytes_ = 0;
}

}  // namespace censtau::cuda
