#pragma once

#include <censtau/censtau.h>

#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <thread>

#include "core/support/system.hpp"

namespace censtau::core {

/// For fewer subjects than this, starting a thread costs more than a sort or a sweep.
inline constexpr std::size_t kWorthThreads = 20'000;

/// One call's threads, progress and cancellation. Threads last only as long as a loop, so nothing
/// is left to break in a forked child. Loops may nest: they share one budget of threads.
class Workers {
 public:
  using Task = std::function<void(std::size_t)>;

  explicit Workers(int threads, censtau_progress callback = nullptr, void* user_data = nullptr);

  [[nodiscard]] int threads() const { return threads_; }

  /// Runs task(0) to task(count - 1) in any order. If several throw, the lowest one's exception
  /// comes out, as it would with one thread.
  void for_each(std::size_t count, const Task& task);

  /// Runs the loop as for_each does, but each thread first makes a task, which can hold scratch
  /// memory.
  void for_each_with(std::size_t count, const std::function<Task()>& make_task);

  /// Records that `share` of the whole call is done, and polls.
  void advance(double share);

  /// Throws if the call has been cancelled. Any thread may poll.
  void poll();

  /// Polls without throwing.
  bool cancelled();

 private:
  class Loop;

  bool take_spare_thread();
  void report();

  int threads_;
  std::atomic<int> spare_;
  censtau_progress callback_;
  void* user_data_;
  std::thread::id caller_ = std::this_thread::get_id();
  std::chrono::steady_clock::time_point next_report_;
  std::atomic<double> done_ = 0;
  std::atomic<bool> cancelled_ = false;
};

}  // namespace censtau::core
