// Blocks run one after another, and a block's warps in turn from barrier to barrier. A warp's lanes
// are in lock-step: those that part at a branch meet again at its post-dominator.
#include <xmmintrin.h>

#include <algorithm>
#include <bit>
#include <cstdio>
#include <cstring>

#include "tests/ptx/kernel.hpp"

namespace ptx {
namespace {

std::unique_ptr<Register[]> take_registers(Kernel& kernel) {
  if (!kernel.spare_files.empty()) {
    auto file = std::move(kernel.spare_files.back());
    kernel.spare_files.pop_back();
    return file;
  }
  auto file = std::make_unique<Register[]>(kernel.registers);
  std::memset(file.get(), kPoison, kernel.registers * sizeof(Register));
  for (const auto& [index, value] : kernel.constants) std::ranges::fill(file[index].lane, value);
  for (u32 l = 0; l < kLanes; ++l) {
    file[kLaneId].lane[l] = l;
    file[kLanesLe].lane[l] = kAllLanes >> (31 - l);
    file[kLanesGe].lane[l] = kAllLanes << l;
  }
  return file;
}

void start(Warp& warp, u32 block, u32 first_thread) {
  Launch& launch = *warp.launch;
  warp.registers = take_registers(launch.kernel);
  for (u32 l = 0; l < kLanes; ++l) warp[kTid][l] = first_thread + l;
  std::fill_n(warp[kNtid], kLanes, launch.threads);
  std::fill_n(warp[kCtaid], kLanes, block);
  std::fill_n(warp[kNctaid], kLanes, launch.blocks);
  warp.predicates.resize(launch.kernel.predicates);
  warp.predicates[kTrue] = kAllLanes;
  warp.alive = kAllLanes >> (kLanes - std::min(kLanes, launch.threads - first_thread));
  warp.paths = {{0, static_cast<u32>(launch.kernel.code.size()), warp.alive}};
}

/// Runs the warp to a barrier, which it returns, or to its end. Adds to `steps` all but the moves.
const Instruction* advance(Warp& warp, u64& steps) {
  Counts& counts = warp.launch->counts;
  const Instruction* const code = warp.launch->kernel.code.data();
  const u32* const predicates = warp.predicates.data();
  while (!warp.paths.empty()) {
    auto [pc, rejoin, active] = warp.paths.back();
    warp.paths.pop_back();
    for (active &= warp.alive; active != 0 && pc != rejoin;) {
      const Instruction& in = code[pc++];
      const u32 lanes = active & (predicates[in.guard] ^ in.guard_flip);
      ++counts.instructions[in.unit];
      counts.lanes += std::popcount(active);
      steps += in.unit != kMove;
      if (lanes == 0) continue;
      if (in.flow == Flow::kNext) {
        in.run(in, warp, lanes);
      } else if (in.flow == Flow::kBranch) {
        if (lanes != active) {
          if (in.rejoin != rejoin) warp.paths.push_back({in.rejoin, rejoin, active});
          if (pc != in.rejoin) warp.paths.push_back({pc, in.rejoin, active & ~lanes});
          rejoin = in.rejoin;
          active = lanes;
        }
        pc = in.target;
      } else if (in.flow == Flow::kExit) {
        warp.alive &= ~lanes;
        active &= ~lanes;
      } else {
        if (lanes != warp.alive)
          warp.fault(in, std::countr_zero(lanes), "only part of a warp is at a barrier");
        warp.paths.push_back({pc, rejoin, active});
        return &in;
      }
    }
  }
  if (warp.alive != 0) die(warp.launch->kernel.name + " ran off its end");
  warp.launch->kernel.spare_files.push_back(std::move(warp.registers));
  return nullptr;
}

void run_block(Launch& launch, std::vector<Warp>& warps, u32 block) {
  std::ranges::fill(launch.shared, static_cast<char>(kPoison));
  u64 chain = 0;
  for (bool first = true;; first = false) {
    const Instruction* barrier = nullptr;
    bool any = false;
    u64 longest = 0;
    for (std::size_t turn = 0; turn < warps.size(); ++turn) {
      const std::size_t w = launch.warps_reversed ? warps.size() - 1 - turn : turn;
      Warp& warp = warps[w];
      if (first) start(warp, block, w * kLanes);
      if (warp.alive == 0) continue;
      u64 steps = 0;
      const Instruction* reached = advance(warp, steps);
      longest = std::max(longest, steps);
      if (reached == nullptr) continue;
      if (barrier != nullptr && barrier != reached)
        warp.fault(*reached, 0, "a block's warps are at different barriers");
      barrier = reached;
      if (barrier->flow == Flow::kBarrierOr)
        any |= (warp.predicates[barrier->operand[2]] & warp.alive) != 0;
    }
    chain += longest;
    if (barrier == nullptr) break;
    if (barrier->flow == Flow::kBarrierOr)
      for (Warp& warp : warps) warp.predicates[barrier->operand[0]] = any ? kAllLanes : 0;
  }
  launch.counts.chain = std::max(launch.counts.chain, chain);
}

}  // namespace

void die(const std::string& message) {
  std::fprintf(stderr, "PTX interpreter: %s\n", message.c_str());
  std::fflush(nullptr);
  std::_Exit(70);
}

void Warp::fault(const Instruction& at, unsigned lane, const std::string& what) const {
  const Kernel& kernel = launch->kernel;
  die(what + ", in block " + std::to_string((*this)[kCtaid][0]) + ", thread " +
      std::to_string((*this)[kTid][lane]) + " of " + kernel.name + ", at PTX line " +
      std::to_string(at.line) + ": " + kernel.text[&at - kernel.code.data()]);
}

void execute(Launch& launch) {
  // Round to nearest and keep subnormals, whatever the caller has set.
  const unsigned callers = _mm_getcsr();
  _mm_setcsr(_MM_MASK_MASK);
  std::vector<Warp> warps((launch.threads + kLanes - 1) / kLanes);
  for (Warp& warp : warps) warp.launch = &launch;
  for (u32 turn = 0; turn < launch.blocks; ++turn)
    run_block(launch, warps, launch.blocks_reversed ? launch.blocks - 1 - turn : turn);
  _mm_setcsr(callers);
}

}  // namespace ptx
