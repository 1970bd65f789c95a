#include "tests/emulator/scheduler.hpp"

#include <algorithm>
#include <array>
#include <boost/context/fiber.hpp>
#include <boost/context/protected_fixedsize_stack.hpp>
#include <numeric>
#include <random>

#include "tests/emulator/memory.hpp"

uint3 threadIdx;
uint3 blockIdx;
dim3 blockDim;

namespace censtau::cuda {
// What the kernels declare as their dynamic shared memory, with room for a guard.
alignas(16) unsigned char shared_bytes[emulator::kMostShared + 256];
}  // namespace censtau::cuda

namespace emulator {
namespace {

constexpr unsigned kWarp = 32;

struct Thread {
  enum State { kReady, kAtBarrier, kAtShuffle, kDone };

  boost::context::fiber fiber;
  boost::context::fiber scheduler;
  State state = kDone;
  unsigned mask = 0;
  unsigned from_lane = 0;
  std::uint64_t offered = 0;
  std::uint64_t received = 0;
};

struct Block {
  std::array<Thread, kMostThreads> threads;
  const std::function<void()>* kernel = nullptr;
  std::mt19937 shuffler;
};

// Never destroyed: that would unwind each fiber's stack by an exception, which sanitizers mistake.
Block& block() {
  static auto* const instance = new Block();
  return *instance;
}

void pause(Thread& self, Thread::State state) {
  self.state = state;
  self.scheduler = std::move(self.scheduler).resume();
}

void start(Thread& thread) {
  constexpr std::size_t kStack = 128 << 10;
  // A thread that a faulty kernel left waiting is abandoned with its fiber.
  if (thread.state != Thread::kDone) new (&thread.fiber) boost::context::fiber();
  thread.state = Thread::kReady;
  if (thread.fiber) return;
  thread.fiber = {std::allocator_arg, boost::context::protected_fixedsize_stack(kStack),
                  [&thread](boost::context::fiber&& scheduler) {
                    thread.scheduler = std::move(scheduler);
                    while (block().kernel != nullptr) {
                      (*block().kernel)();
                      pause(thread, Thread::kDone);
                    }
                    return std::move(thread.scheduler);
                  }};
}

std::vector<unsigned> arranged(unsigned count, Order order) {
  std::vector<unsigned> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  if (order == Order::kDescending) std::reverse(indices.begin(), indices.end());
  if (order == Order::kShuffled) std::shuffle(indices.begin(), indices.end(), block().shuffler);
  return indices;
}

/// Completes the shuffle of a warp whose named lanes have all arrived.
bool release_warp(Thread* lanes, unsigned size) {
  const Thread* waiting = std::find_if(
      lanes, lanes + size, [](const Thread& lane) { return lane.state == Thread::kAtShuffle; });
  if (waiting == lanes + size) return false;
  const unsigned mask = waiting->mask;
  const auto named = [mask](unsigned lane) { return (mask >> lane & 1) != 0; };
  for (unsigned l = 0; l < kWarp; ++l) {
    if (named(l) && (l >= size || lanes[l].state != Thread::kAtShuffle || lanes[l].mask != mask)) {
      return false;
    }
  }
  for (unsigned l = 0; l < size; ++l) {
    if (!named(l)) continue;
    const unsigned from = lanes[l].from_lane;
    lanes[l].received = named(from) ? lanes[from].offered : 0xA5A5A5A5A5A5A5A5;
    lanes[l].state = Thread::kReady;
  }
  return true;
}

std::string run_block(unsigned size, const std::vector<unsigned>& order) {
  Thread* threads = block().threads.data();
  std::for_each(threads, threads + size, start);
  for (;;) {
    std::array<unsigned, 4> in_state{};
    for (const unsigned t : order) {
      if (threads[t].state == Thread::kReady) {
        threadIdx.x = t;
        threads[t].fiber = std::move(threads[t].fiber).resume();
      }
      ++in_state[threads[t].state];
    }
    if (in_state[Thread::kDone] == size) return {};
    if (in_state[Thread::kAtBarrier] == size) {
      for (unsigned t = 0; t < size; ++t) threads[t].state = Thread::kReady;
      continue;
    }
    bool moved = false;
    for (unsigned first = 0; first < size; first += kWarp) {
      moved = release_warp(threads + first, std::min(kWarp, size - first)) || moved;
    }
    if (!moved) return "some threads wait at a barrier or shuffle that others never reach";
  }
}

}  // namespace

void wait_for_block() { pause(block().threads[threadIdx.x], Thread::kAtBarrier); }

std::uint64_t exchange_in_warp(unsigned mask, std::uint64_t bits, unsigned from_lane) {
  Thread& self = block().threads[threadIdx.x];
  self.mask = mask;
  self.offered = bits;
  self.from_lane = from_lane;
  pause(self, Thread::kAtShuffle);
  return self.received;
}

std::string run_grid(const cudaLaunchConfig_t& config, Order order,
                     const std::function<void()>& kernel) {
  constexpr std::size_t kGuard = 256;
  unsigned char* guard = censtau::cuda::shared_bytes + config.dynamicSmemBytes;
  block().kernel = &kernel;
  blockDim = config.blockDim;
  const std::vector<unsigned> thread_order = arranged(config.blockDim.x, order);
  for (const unsigned index : arranged(config.gridDim.x, order)) {
    blockIdx.x = index;
    std::fill(censtau::cuda::shared_bytes, guard + kGuard, kPoison);
    std::string fault = run_block(config.blockDim.x, thread_order);
    if (!fault.empty()) return fault;
    if (std::count(guard, guard + kGuard, kPoison) != kGuard) {
      return "a write past the end of shared memory";
    }
  }
  return {};
}

}  // namespace emulator
