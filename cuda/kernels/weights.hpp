// The steps of a core::Program that only real numbers take.
#pragma once

#include "cuda/kernels/steps.hpp"

namespace censtau::cuda {

void launch_scale(const Stream& stream, const Workspace<double>& space, const core::Multiply& step,
                  const std::uint32_t* index);
void launch_curve(const Stream& stream, const Workspace<double>& space,
                  const core::CensoringCurve& step);
void launch_jumps(const Stream& stream, const Workspace<double>& space,
                  const core::PresmoothedJumps& step);
void launch_logistic(const Stream& stream, const Workspace<double>& space,
                     const core::Logistic& step, const shared::LogisticRow* rows);
void launch_gap_sums(const Stream& stream, const Workspace<double>& space,
                     const core::GapSums& step, shared::GapView view);
void launch_surface(const Stream& stream, const Workspace<double>& space, const core::Surface& step,
                    shared::SurfaceView view);
void launch_event_surface(const Stream& stream, const Workspace<double>& space,
                          const core::EventSurface& step, shared::EventSurfaceView view);
void launch_rank_scores(const Stream& stream, const Workspace<double>& space,
                        const core::RankScores& step);

}  // namespace censtau::cuda
