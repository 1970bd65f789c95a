// What the emulated runtime's calls share.
#pragma once

#include <deque>
#include <map>
#include <mutex>

#include "tests/emulator/device.hpp"
#include "tests/emulator/memory.hpp"

namespace emulator {

struct Queued {
  /// Returns the rule that it broke, if any.
  std::function<std::string()> run;
  std::vector<std::uintptr_t> addresses;
};

}  // namespace emulator

struct CUstream_st {
  int device;
  std::deque<emulator::Queued> queue{};
};

namespace emulator {

struct State {
  std::recursive_mutex mutex;
  Memory memory;
  Settings settings;
  Tally tally;
  std::vector<cudaStream_t> streams;
  std::map<void*, std::size_t> pinned;
};

State& state();
int& current_device();

/// The status of a call that has nothing wrong with it.
cudaError_t admit(cudaError_t injected = cudaErrorUnknown);
cudaError_t fault(std::string what, cudaError_t status = cudaErrorIllegalAddress);

/// Runs the body if the call is admitted.
template <class Body>
cudaError_t then(cudaError_t status, Body body) {
  const std::lock_guard lock(state().mutex);
  if (status == cudaSuccess) body();
  return status;
}

}  // namespace emulator
