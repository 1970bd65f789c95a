// A CUDA device made of fibers, for tests. Each thread of a block is a fiber that runs until it
// reaches a barrier or a shuffle. Device memory starts poisoned, is fenced by guard bytes, and is
// closed to the host except while a kernel or a copy runs. A stream's work is put off until a wait.
#pragma once

#include <cuda_runtime_api.h>

#include <cstdint>
#include <cstring>
#include <functional>
#include <set>
#include <string>
#include <vector>

namespace emulator {

// ---- For tests

enum class Order { kAscending, kDescending, kShuffled };

struct Settings {
  /// Of blocks, and of the threads in each. CENSTAU_EMULATOR_ORDER gives the default.
  Order order;
  int devices = 2;
  int driver_version = CUDART_VERSION;
  std::size_t memory = std::size_t{1} << 30;
  /// What cudaMemGetInfo claims on top of what is really free.
  std::size_t overstated_memory = 0;
  /// The call of the runtime that fails, counting from 1 since the last reset; 0 for none.
  std::size_t failing_call = 0;
  /// Whether every later call fails too, as after a fault in a kernel.
  bool failure_sticks = false;
  /// Whether this build has code for the devices.
  bool has_code = true;
  /// At 1.5 GHz and 320 GB/s, which with 40 of them is a T4.
  int multiprocessors = 2;
  int singles_to_a_double = 32;
  /// If not, kernels are only counted, which lets a job of any size be followed.
  bool runs_kernels = true;
};

struct Tally {
  std::size_t calls = 0;  // That can be made to fail.
  std::size_t launches = 0;
  std::size_t waits = 0;
  std::size_t mallocs = 0;
  std::size_t sorts = 0;
  std::size_t sorted_bits = 0;  // Of each key, summed over the sorts.
  std::size_t allocations = 0;  // These two are what is now live.
  std::size_t streams = 0;
  std::size_t bytes_uploaded = 0;
  std::size_t bytes_downloaded = 0;
  std::set<int> contexts;  // The devices that have one.
  /// What was wrong with the last launch or copy that broke a rule.
  std::string fault;
};

Settings& settings();
Tally tally();
/// Back to the default settings, with the counts at 0, no context, and device 0 current.
void reset();

// ---- For the stand-in headers

void wait_for_block();
std::uint64_t exchange_in_warp(unsigned mask, std::uint64_t bits, unsigned from_lane);

/// `words` are those of the arguments that could be pointers.
cudaError_t launch(const cudaLaunchConfig_t& config, std::vector<std::uintptr_t> words,
                   std::function<void()> kernel);
/// One of CUB's algorithms, which would take so many launches, and sorts if `bits` is not 0.
cudaError_t queue_algorithm(cudaStream_t stream, std::size_t launches, int bits,
                            const std::vector<const void*>& memory, std::function<void()> run);

template <class T>
void collect_words(T& argument, std::vector<std::uintptr_t>& words) {
#if __has_builtin(__builtin_clear_padding)
  __builtin_clear_padding(&argument);
#endif
  if constexpr (alignof(T) >= alignof(void*)) {
    constexpr std::size_t kWords = sizeof(T) / alignof(void*);
    words.resize(words.size() + kWords);
    std::memcpy(&words.back() + 1 - kWords, &argument, sizeof(T));
  }
}

}  // namespace emulator
