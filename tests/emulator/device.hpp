// A CUDA device made of fibers, for tests. Each thread of a block is a fiber that runs until it
// reaches a barrier or a shuffle. Device memory starts poisoned, is fenced by guard bytes, and is
// closed to the host except while a kernel or a copy runs.
#pragma once

#include <cuda_runtime_api.h>

#include <cstdint>
#include <cstring>
#include <functional>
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
};

struct Tally {
  std::size_t calls = 0;  // That can be made to fail.
  std::size_t launches = 0;
  std::size_t allocations = 0;  // These two are what is now live.
  std::size_t streams = 0;
  std::size_t bytes_uploaded = 0;
  /// What was wrong with the last launch or copy that broke a rule.
  std::string fault;
};

Settings& settings();
Tally tally();
/// Back to the default settings, with the counts of calls at 0.
void reset();

// ---- For the stand-in headers

void wait_for_block();
std::uint64_t exchange_in_warp(unsigned mask, std::uint64_t bits, unsigned from_lane);

/// `words` are those of the arguments that could be pointers.
cudaError_t launch(const cudaLaunchConfig_t& config, const std::vector<std::uintptr_t>& words,
                   const std::function<void()>& kernel);
cudaError_t admit_launch(cudaStream_t stream);

template <class T>
void collect_words(T& argument, std::vector<std::uintptr_t>& words) {
#if __has_builtin(__builtin_clear_padding)
  __builtin_clear_padding(&argument);
#endif
  if constexpr (alignof(T) >= alignof(void*)) {
    words.resize(words.size() + sizeof(T) / sizeof(void*));
    std::memcpy(&words.back() + 1 - sizeof(T) / sizeof(void*), &argument, sizeof(T));
  }
}

/// Opens device memory, and keeps other host threads off the device.
class OpenMemory {
 public:
  OpenMemory();
  OpenMemory(const OpenMemory&) = delete;
  OpenMemory& operator=(const OpenMemory&) = delete;
  ~OpenMemory();
};

}  // namespace emulator
