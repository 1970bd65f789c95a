#include "cuda/kernels/waves.cuh"

namespace censtau::cuda {
namespace {

using shared::SingleLane;

template <class Entry>
struct SumBlocks : ShortPhase {
  static __host__ __device__ std::size_t items(const SumJob& job,
                                               const Workspace<Entry>& /*space*/) {
    return divide_up(job.a.size, shared::kSumBlock);
  }
  static __device__ void take(const SumJob& job, const Replicate<Entry>& replicate,
                              std::size_t block) {
    replicate.partials()[block] = shared::sum_block<SingleLane<Entry>>(
        replicate[job.a], replicate[job.b], job.product, block, job.a.size);
  }
};

/// Adds up, in order, what the phase `Parts` left.
template <class Parts, class Entry, class Job>
struct AddPartials : LongPhase {
  static __host__ __device__ std::size_t items(const Job& /*job*/,
                                               const Workspace<Entry>& /*space*/) {
    return 1;
  }
  static __device__ void take(const Job& job, const Replicate<Entry>& replicate,
                              std::size_t /*item*/) {
    double sum = 0;
    for (std::size_t row = 0; row < Parts::items(job, replicate.space); ++row)
      sum += replicate.partials()[row];
    replicate.output(job.out) = sum;
  }
};

// A sweep is cut into pieces. A Fenwick tree is linear in what is inserted, so the tree that a
// piece starts from is the sum of the trees that the earlier pieces would build alone.

template <class Entry>
__device__ std::size_t piece_begin(const SweepJob& job, const Replicate<Entry>& replicate,
                                   std::size_t piece) {
  return piece * job.targets / replicate.space.pieces;
}

/// Inserts each piece's sources into the next piece's tree.
template <class Entry>
struct Seed : LongPhase {
  static __host__ __device__ std::size_t items(const SweepJob& /*job*/,
                                               const Workspace<Entry>& space) {
    return space.pieces - 1;
  }
  static __device__ void take(const SweepJob& job, const Replicate<Entry>& replicate,
                              std::size_t piece) {
    shared::insert_sources<SingleLane<Entry>>(
        job.view, shared::sources_before(job.view, piece_begin(job, replicate, piece)),
        shared::sources_before(job.view, piece_begin(job, replicate, piece + 1)),
        replicate[job.source], replicate.output(job.source_total), replicate.tree(piece + 1));
  }
};

/// Takes prefix sums of the trees, so that each holds the sources of all the earlier pieces.
template <class Entry>
struct Carry : ShortPhase {
  static __host__ __device__ std::size_t items(const SweepJob& job, const Workspace<Entry>& space) {
    return space.pieces > 2 ? std::size_t{job.view.slots} + 1 : 0;
  }
  static __device__ void take(const SweepJob& /*job*/, const Replicate<Entry>& replicate,
                              std::size_t node) {
    Entry sum = replicate.tree(1)[node];
    for (std::size_t piece = 2; piece < replicate.space.pieces; ++piece)
      replicate.tree(piece)[node] = sum += replicate.tree(piece)[node];
  }
};

template <class Entry>
struct SweepPieces : LongPhase {
  static __host__ __device__ std::size_t items(const SweepJob& /*job*/,
                                               const Workspace<Entry>& space) {
    return space.pieces;
  }
  static __device__ void take(const SweepJob& job, const Replicate<Entry>& replicate,
                              std::size_t piece) {
    replicate.partials()[piece] = shared::sweep_targets<SingleLane<Entry>>(
        job.view, piece_begin(job, replicate, piece), piece_begin(job, replicate, piece + 1),
        replicate[job.source], replicate[job.target], replicate.output(job.source_total),
        replicate.output(job.target_total), replicate.tree(piece));
  }
};

}  // namespace

template <class Entry>
void launch_wave(const Stream& stream, const Workspace<Entry>& space, const Wave<SumJob>& wave) {
  launch_phase<SumBlocks<Entry>>(stream, space, wave);
  launch_phase<AddPartials<SumBlocks<Entry>, Entry, SumJob>>(stream, space, wave, 0);
}

template <class Entry>
void launch_wave(const Stream& stream, const Workspace<Entry>& space, const Wave<SweepJob>& wave) {
  const std::size_t trees = (wave.jobs.back().slot + 1) * space.pieces;
  zero_bytes(stream, space.trees, trees * space.tree_nodes * space.lanes * sizeof(Entry));
  launch_phase<Seed<Entry>>(stream, space, wave, 0.5);
  launch_phase<Carry<Entry>>(stream, space, wave, 0.5);
  launch_phase<SweepPieces<Entry>>(stream, space, wave);
  launch_phase<AddPartials<SweepPieces<Entry>, Entry, SweepJob>>(stream, space, wave, 0);
}

#define CENSTAU_SUMS_FOR(Entry)                                                                  \
  template void launch_wave<Entry>(const Stream&, const Workspace<Entry>&, const Wave<SumJob>&); \
  template void launch_wave<Entry>(const Stream&, const Workspace<Entry>&, const Wave<SweepJob>&)

CENSTAU_SUMS_FOR(std::int16_t);
CENSTAU_SUMS_FOR(std::int32_t);
CENSTAU_SUMS_FOR(double);

}  // namespace censtau::cuda
