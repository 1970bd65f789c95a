#include "cuda/kernels/weights.hpp"

#include "core/backend/shared/curves.hpp"
#include "cuda/kernels/workspace.cuh"

namespace censtau::cuda {
namespace {

using core::Column;
using Lane = shared::SingleLane<double>;

__global__ void __launch_bounds__(kBlock)
    scale_kernel(Workspace<double> space, Column in, Column table, const std::uint32_t* index,
                 Column out) {
  const LanePlace place(space.lanes);
  if (place.item >= out.size) return;
  column_of(space, out, place.lane)[place.item] =
      column_of(space, in, place.lane)[place.item] *
      column_of(space, table, place.lane)[index[place.item]];
}

__global__ void __launch_bounds__(kLongBlock)
    curve_kernel(Workspace<double> space, core::CensoringCurve step) {
  const std::size_t lane = thread_index();
  if (lane >= space.lanes) return;
  shared::inverse_censoring_curve<double>(column_of(space, step.leaving, lane),
                                          step.leaving.size / 2, column_of(space, step.out, lane));
}

__global__ void __launch_bounds__(kLongBlock)
    jumps_kernel(Workspace<double> space, core::PresmoothedJumps step) {
  const std::size_t lane = thread_index();
  if (lane >= space.lanes) return;
  shared::presmoothed_jumps<Lane>(column_of(space, step.mass, lane),
                                  column_of(space, step.probability, lane), step.mass.size,
                                  column_of(space, step.out, lane));
}

__global__ void __launch_bounds__(kLongBlock)
    logistic_kernel(Workspace<double> space, const shared::LogisticRow* rows, Column mass,
                    Column out) {
  const std::size_t lane = thread_index();
  if (lane >= space.lanes) return;
  shared::fit_logistic<Lane>(rows, mass.size, column_of(space, mass, lane),
                             column_of(space, out, lane));
}

/// A thread takes one gap of one replicate. A warp reads one partner at a time, and then either one
/// entry of 32 replicates' curves or neighbouring entries of one, so the caches do the tiling.
__global__ void __launch_bounds__(kBlock)
    gap_kernel(Workspace<double> space, shared::GapView view, std::size_t gaps, Column mass,
               Column curve, Column out) {
  const LanePlace place(space.lanes);
  if (place.item >= gaps) return;
  shared::sum_over_partners<double>(view, place.item, column_of(space, mass, place.lane),
                                    column_of(space, curve, place.lane),
                                    column_of(space, out, place.lane));
}

/// One block a multiprocessor is enough, and leaves it all the registers that it needs.
__global__ void __launch_bounds__(kLongBlock, 1)
    surface_kernel(Workspace<double> space, shared::SurfaceView view, Column mass, Column self_mass,
                   Column out) {
  const std::size_t lane = thread_index();
  if (lane >= space.lanes) return;
  shared::sum_surface<double>(view, column_of(space, mass, lane), column_of(space, self_mass, lane),
                              column_of(space, out, lane));
}

__global__ void __launch_bounds__(kLongBlock, 1)
    event_surface_kernel(Workspace<double> space, shared::EventSurfaceView view, Column mass,
                         Column self_mass, Column out) {
  const std::size_t lane = thread_index();
  if (lane >= space.lanes) return;
  shared::walk_event_surface<double>(view, column_of(space, mass, lane),
                                     column_of(space, self_mass, lane),
                                     column_of(space, out, lane));
}

__global__ void __launch_bounds__(kLongBlock)
    rank_scores_kernel(Workspace<double> space, core::RankScores step) {
  const std::size_t lane = thread_index();
  if (lane >= space.lanes) return;
  shared::rank_scores<double>(column_of(space, step.mass, lane), step.mass.size,
                              column_of(space, step.out, lane));
}

}  // namespace

void launch_scale(const Stream& stream, const Workspace<double>& space, const core::Multiply& step,
                  const std::uint32_t* index) {
  launch(stream, cover(step.out.size * space.lanes), scale_kernel, space, step.in, step.table,
         index, step.out);
}

void launch_curve(const Stream& stream, const Workspace<double>& space,
                  const core::CensoringCurve& step) {
  launch(stream, cover(space.lanes, kLongBlock), curve_kernel, space, step);
}

void launch_jumps(const Stream& stream, const Workspace<double>& space,
                  const core::PresmoothedJumps& step) {
  launch(stream, cover(space.lanes, kLongBlock), jumps_kernel, space, step);
}

void launch_logistic(const Stream& stream, const Workspace<double>& space,
                     const core::Logistic& step, const shared::LogisticRow* rows) {
  launch(stream, cover(space.lanes, kLongBlock), logistic_kernel, space, rows, step.mass, step.out);
}

void launch_gap_sums(const Stream& stream, const Workspace<double>& space,
                     const core::GapSums& step, shared::GapView view) {
  const std::size_t gaps = step.plan.gaps.size();
  launch(stream, cover(gaps * space.lanes), gap_kernel, space, view, gaps, step.mass, step.curve,
         step.out);
}

void launch_surface(const Stream& stream, const Workspace<double>& space, const core::Surface& step,
                    shared::SurfaceView view) {
  launch(stream, cover(space.lanes, kLongBlock), surface_kernel, space, view, step.mass,
         step.self_mass, step.out);
}

void launch_event_surface(const Stream& stream, const Workspace<double>& space,
                          const core::EventSurface& step, shared::EventSurfaceView view) {
  launch(stream, cover(space.lanes, kLongBlock), event_surface_kernel, space, view, step.mass,
         step.self_mass, step.out);
}

void launch_rank_scores(const Stream& stream, const Workspace<double>& space,
                        const core::RankScores& step) {
  launch(stream, cover(space.lanes, kLongBlock), rank_scores_kernel, space, step);
}

}  // namespace censtau::cuda
