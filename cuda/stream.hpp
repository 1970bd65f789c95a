#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <mutex>
#include <vector>

#include "cuda/context.hpp"
#include "cuda/pacing.hpp"

namespace censtau::cuda {

/// A device, a stream on it that only this call uses, and the memory that its work uses. Work is
/// queued, so nothing here frees memory that the work may still need.
class Stream {
 public:
  explicit Stream(int device, Pacing pacing = {});
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream();

  /// While it lives, this thread alone uses the stream, and the device is current.
  class Turn {
   public:
    explicit Turn(Stream& stream) : lock_(stream.mutex_), scope_(stream.device_) {}

    /// Lets other threads have turns during work on the host.
    void while_unlocked(const std::function<void()>& work);

   private:
    std::unique_lock<std::mutex> lock_;
    DeviceScope scope_;
  };

  [[nodiscard]] cudaStream_t get() const { return stream_; }
  [[nodiscard]] const Pacing& pacing() const { return pacing_; }
  /// The device's free memory, counting the blocks in the pool as free.
  [[nodiscard]] std::size_t free_bytes() const;

  void wait() const;
  /// Records that `seconds` more of work is queued. Once half of the longest launch is queued, it
  /// waits for the device and polls for cancellation.
  void pace(double seconds) const;

  /// `from` may change or be freed as soon as this returns.
  void upload(void* to, const void* from, std::size_t bytes) const;
  /// Returns only when the copy is complete.
  void download(void* to, const void* from, std::size_t bytes) const;

  struct Block {
    void* memory;
    std::size_t bytes;
  };
  /// Takes a block from the pool, or else from the device. One stream's work runs in order, so a
  /// block can be given back, by any thread, while work on it is still queued.
  [[nodiscard]] Block take(std::size_t bytes) const;
  void give_back(Block block) const noexcept;

 private:
  void empty_pool() const;

  int device_;
  Pacing pacing_;
  cudaStream_t stream_ = nullptr;
  std::mutex mutex_;
  mutable double queued_seconds_ = 0;
  /// Blocks of pinned memory, through which small uploads go without a wait. `staged_` counts the
  /// bytes in use, as if the blocks lay end to end.
  mutable std::vector<void*> staging_;
  mutable std::size_t staged_ = 0;
  mutable std::mutex pool_mutex_;
  mutable std::multimap<std::size_t, void*> pool_;
  mutable std::size_t pooled_bytes_ = 0;
};

}  // namespace censtau::cuda
