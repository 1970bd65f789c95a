#include "cuda/kernels/workspace.cuh"

namespace censtau::cuda {
namespace {

using shared::SingleLane;

template <class Entry>
__global__ void __launch_bounds__(kBlock)
    gather_kernel(Workspace<Entry> space, shared::GatherView view, core::Column in,
                  core::Column out) {
  const LanePlace place(space.lanes);
  if (place.item >= out.size) return;
  column_of(space, out, place.lane)[place.item] =
      shared::gather_row<SingleLane<Entry>>(view, column_of(space, in, place.lane), place.item);
}

template <class Entry>
__global__ void __launch_bounds__(kBlock)
    sum_kernel(Workspace<Entry> space, core::Column a, core::Column b, bool product) {
  const LanePlace place(space.lanes);
  if (place.item >= divide_up(a.size, shared::kSumBlock)) return;
  space.partials[thread_index()] = shared::sum_block<SingleLane<Entry>>(
      column_of(space, a, place.lane), column_of(space, b, place.lane), product, place.item,
      a.size);
}

__global__ void __launch_bounds__(kLongBlock)
    add_partials_kernel(std::size_t lanes, std::size_t rows, const double* partials, double* out) {
  const std::size_t lane = thread_index();
  if (lane >= lanes) return;
  double sum = 0;
  for (std::size_t row = 0; row < rows; ++row) sum += partials[row * lanes + lane];
  out[lane] = sum;
}

/// A sweep cut into pieces. A Fenwick tree is linear in what is inserted, so the tree that a piece
/// starts from is the sum of the trees that the earlier pieces would build alone.
struct Pieces {
  shared::SweepView view;
  core::Column source;
  core::Column target;
  core::Output source_total;
  core::Output target_total;
  std::size_t targets;
  std::size_t count;

  [[nodiscard]] __host__ __device__ std::size_t nodes() const {
    return std::size_t{view.slots} + 1;
  }
  [[nodiscard]] __device__ std::size_t begin(std::size_t piece) const {
    return piece * targets / count;
  }
};

template <class Entry>
__device__ Strided<Entry> tree_of(const Workspace<Entry>& space, const Pieces& pieces,
                                  std::size_t piece, std::size_t lane) {
  return {space.trees + piece * pieces.nodes() * space.lanes + lane, space.lanes};
}

template <class Entry>
__global__ void __launch_bounds__(kLongBlock) seed_kernel(Workspace<Entry> space, Pieces pieces) {
  const LanePlace place(space.lanes);
  if (place.item + 1 >= pieces.count) return;
  shared::insert_sources<SingleLane<Entry>>(
      pieces.view, shared::sources_before(pieces.view, pieces.begin(place.item)),
      shared::sources_before(pieces.view, pieces.begin(place.item + 1)),
      column_of(space, pieces.source, place.lane),
      output_of(space, pieces.source_total, place.lane),
      tree_of(space, pieces, place.item + 1, place.lane));
}

template <class Entry>
__global__ void __launch_bounds__(kBlock)
    carry_kernel(Entry* trees, std::size_t tree_size, std::size_t pieces) {
  if (thread_index() >= tree_size) return;
  const Strided<Entry> node{trees + thread_index(), tree_size};
  Entry sum = node[1];
  for (std::size_t piece = 2; piece < pieces; ++piece) node[piece] = sum += node[piece];
}

template <class Entry>
__global__ void __launch_bounds__(kLongBlock) sweep_kernel(Workspace<Entry> space, Pieces pieces) {
  const LanePlace place(space.lanes);
  if (place.item >= pieces.count) return;
  space.partials[thread_index()] = shared::sweep_targets<SingleLane<Entry>>(
      pieces.view, pieces.begin(place.item), pieces.begin(place.item + 1),
      column_of(space, pieces.source, place.lane), column_of(space, pieces.target, place.lane),
      output_of(space, pieces.source_total, place.lane),
      output_of(space, pieces.target_total, place.lane),
      tree_of(space, pieces, place.item, place.lane));
}

}  // namespace

void add_partials(const Stream& stream, std::size_t lanes, std::size_t rows, const double* partials,
                  double* out) {
  launch(stream, cover(lanes, kLongBlock), add_partials_kernel, lanes, rows, partials, out);
}

template <class Entry>
void launch_gather(const Stream& stream, const Workspace<Entry>& space, shared::GatherView view,
                   core::Column in, core::Column out) {
  launch(stream, cover(out.size * space.lanes), gather_kernel<Entry>, space, view, in, out);
}

template <class Entry>
void launch_sum(const Stream& stream, const Workspace<Entry>& space, const core::Sum& step) {
  const std::size_t blocks = divide_up(step.a.size, shared::kSumBlock);
  launch(stream, cover(blocks * space.lanes), sum_kernel<Entry>, space, step.a,
         step.b.value_or(step.a), step.b.has_value());
  add_partials(stream, space.lanes, blocks, space.partials, space.outputs + step.out * space.lanes);
}

template <class Entry>
void launch_sweep(const Stream& stream, const Workspace<Entry>& space, shared::SweepView view,
                  const core::Sweep& step, std::size_t count) {
  const Pieces pieces{view,
                      step.source,
                      step.target,
                      step.source_total,
                      step.target_total,
                      step.plan.targets.size(),
                      count};
  const std::size_t tree_size = pieces.nodes() * space.lanes;
  zero_bytes(stream, space.trees, count * tree_size * sizeof(Entry));
  launch(stream, cover((count - 1) * space.lanes, kLongBlock), seed_kernel<Entry>, space, pieces);
  if (count > 2)
    launch(stream, cover(tree_size), carry_kernel<Entry>, space.trees, tree_size, count);
  launch(stream, cover(count * space.lanes, kLongBlock), sweep_kernel<Entry>, space, pieces);
  add_partials(stream, space.lanes, count, space.partials, space.outputs + step.out * space.lanes);
}

#define CENSTAU_STEPS_FOR(Entry)                                                          \
  template void launch_gather(const Stream&, const Workspace<Entry>&, shared::GatherView, \
                              core::Column, core::Column);                                \
  template void launch_sum(const Stream&, const Workspace<Entry>&, const core::Sum&);     \
  template void launch_sweep(const Stream&, const Workspace<Entry>&, shared::SweepView,   \
                             const core::Sweep&, std::size_t)

CENSTAU_STEPS_FOR(std::int16_t);
CENSTAU_STEPS_FOR(std::int32_t);
CENSTAU_STEPS_FOR(double);

}  // namespace censtau::cuda
