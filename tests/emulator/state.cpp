#include "tests/emulator/state.hpp"

#include <cstdlib>
#include <string_view>

namespace emulator {
namespace {

Settings defaults() {
  const char* given = std::getenv("CENSTAU_EMULATOR_ORDER");
  const std::string_view order = given != nullptr ? given : "";
  return {order == "ascending"    ? Order::kAscending
          : order == "descending" ? Order::kDescending
                                  : Order::kShuffled};
}

}  // namespace

State& state() {
  static State instance{{}, {}, defaults(), {}, {}, {}};
  return instance;
}

int& current_device() {
  thread_local int device = 0;
  return device;
}

cudaError_t admit(cudaError_t injected) {
  const std::lock_guard lock(state().mutex);
  if (settings().driver_version < CUDART_VERSION) return cudaErrorInsufficientDriver;
  if (settings().devices == 0) return cudaErrorNoDevice;
  const std::size_t call = ++state().tally.calls;
  if (settings().failure_sticks && call >= settings().failing_call) return cudaErrorLaunchFailure;
  return call == settings().failing_call ? injected : cudaSuccess;
}

cudaError_t fault(std::string what, cudaError_t status) {
  const std::lock_guard lock(state().mutex);
  state().tally.fault = std::move(what);
  return status;
}

Settings& settings() { return state().settings; }

Tally tally() {
  const std::lock_guard lock(state().mutex);
  Tally now = state().tally;
  now.allocations = state().memory.allocations() + state().pinned.size();
  now.streams = state().streams.size();
  return now;
}

void reset() {
  state().settings = defaults();
  state().tally = {};
  current_device() = 0;
}

}  // namespace emulator
