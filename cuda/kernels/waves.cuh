// One kernel takes every step. A Phase says how many items a job has, and does one of them for one
// replicate.
#pragma once

#include <algorithm>

#include "cuda/kernels/launch.cuh"
#include "cuda/kernels/steps.hpp"

namespace censtau::cuda {

// Blocks of one warp spread a few thousand long-running threads over every multiprocessor.
inline constexpr unsigned kLongBlock = kWarp;

/// One replicate's view of one section's memory.
template <class Entry>
struct Replicate {
  __device__ Strided<Entry> operator[](core::Column column) const {
    return {space.first_of(column, slot) + lane, space.lanes};
  }
  [[nodiscard]] __device__ double& output(core::Output which) const {
    return space.outputs[which * space.lanes + lane];
  }
  [[nodiscard]] __device__ Strided<double> partials() const {
    return {space.partials + slot * space.partial_rows * space.lanes + lane, space.lanes};
  }
  [[nodiscard]] __device__ Strided<Entry> tree(std::size_t piece) const {
    return {space.trees + (slot * space.pieces + piece) * space.tree_nodes * space.lanes + lane,
            space.lanes};
  }

  Workspace<Entry> space;
  std::size_t slot;
  std::size_t lane;
};

/// Part of a grid in which each job has `blocks_each`, and each item `width` threads.
struct Slice {
  std::size_t first_block;
  std::size_t blocks_each;
  std::size_t width;
};

/// The launch bounds ask for only one block on each multiprocessor, which leaves the surfaces all
/// the registers that they need.
template <class Phase, class Entry, class Job>
__global__ void __launch_bounds__(Phase::kThreads, 1)
    wave_kernel(Workspace<Entry> space, const Placed<Job>* jobs, Slice slice) {
  const std::size_t block = slice.first_block + blockIdx.x;
  const Placed<Job> placed = jobs[block / slice.blocks_each];
  const std::size_t thread = block % slice.blocks_each * Phase::kThreads + threadIdx.x;
  const std::size_t item = thread / slice.width;
  if (item >= Phase::items(placed.job, space)) return;
  Phase::take(placed.job, Replicate<Entry>{space, placed.slot, thread - item * slice.width}, item);
}

/// Runs a phase in as many launches as keep each one short. `share` is the phase's estimated time
/// as a multiple of the wave's.
template <class Phase, class Entry, class Job>
void launch_phase(const Stream& stream, const Workspace<Entry>& space, const Wave<Job>& wave,
                  double share = 1, std::size_t multiple_of_lanes = 1) {
  std::size_t items = 0;
  for (const Placed<Job>& placed : wave.jobs)
    items = std::max(items, Phase::items(placed.job, space));
  const std::size_t width = divide_up(space.lanes, multiple_of_lanes) * multiple_of_lanes;
  const std::size_t blocks_each = divide_up(items * width, Phase::kThreads);
  const std::size_t blocks = blocks_each * wave.jobs.size();
  const double seconds = share * wave.seconds * static_cast<double>(space.lanes);
  const std::size_t at_once = smaller(divide_up(blocks, stream.pacing().cuts(seconds)), INT32_MAX);
  for (std::size_t first = 0; first < blocks; first += at_once) {
    const std::size_t count = smaller(at_once, blocks - first);
    launch(stream, {count, Phase::kThreads, Phase::kShared}, wave_kernel<Phase, Entry, Job>, space,
           wave.on_device, Slice{first, blocks_each, width});
    stream.pace(seconds * static_cast<double>(count) / static_cast<double>(blocks));
  }
}

struct ShortPhase {
  static constexpr unsigned kThreads = kBlock;
  static constexpr std::size_t kShared = 0;
};

struct LongPhase {
  static constexpr unsigned kThreads = kLongBlock;
  static constexpr std::size_t kShared = 0;
};

}  // namespace censtau::cuda
