// Launches of a program's steps, for a batch of replicates. Entry is a 16- or 32-bit count, or
// double.
#pragma once

#include "cuda/kernels/jobs.hpp"
#include "cuda/memory.hpp"

namespace censtau::cuda {

/// Each array consists of rows of `lanes` values, one for each replicate. Sections of the program
/// that run side by side share the multiplicities and the outputs, and have a slot each in the
/// rest.
template <class Entry>
struct Workspace {
  [[nodiscard]] CENSTAU_SHARED Entry* first_of(core::Column column, std::size_t slot) const {
    return columns + (column.offset + (column.offset < units ? 0 : slot * slot_rows)) * lanes;
  }

  std::size_t lanes;
  std::size_t units;
  std::size_t slot_rows;
  /// A sweep is cut into this many pieces, each with a tree.
  std::size_t pieces;
  std::size_t tree_nodes;
  std::size_t partial_rows;
  Entry* columns;
  Entry* trees;
  double* partials;
  double* outputs;
};

template <class Job>
struct Placed {
  Job job;
  std::size_t slot;
};

/// Steps of one kind from different sections, which share their launches.
template <class Job>
struct Wave {
  std::vector<Placed<Job>> jobs;
  const Placed<Job>* on_device = nullptr;
  /// This is the time that one replicate takes.
  double seconds = 0;
};

/// This overload takes the jobs that derive from ColumnJob.
template <class Entry, class Job>
void launch_wave(const Stream& stream, const Workspace<Entry>& space, const Wave<Job>& wave);

template <class Entry>
void launch_wave(const Stream& stream, const Workspace<Entry>& space, const Wave<SumJob>& wave);
template <class Entry>
void launch_wave(const Stream& stream, const Workspace<Entry>& space, const Wave<SweepJob>& wave);
void launch_wave(const Stream& stream, const Workspace<double>& space, const Wave<GapJob>& wave);

}  // namespace censtau::cuda
