// The steps of a core::Program, for a batch of replicates. Entry is a 16- or 32-bit count, or
// double.
#pragma once

#include "core/backend/program.hpp"
#include "cuda/runtime.hpp"

namespace censtau::cuda {

/// Each array is rows of `lanes` values, one a replicate.
template <class Entry>
struct Workspace {
  std::size_t lanes;
  Entry* columns;
  Entry* trees;
  double* partials;
  double* outputs;
};

template <class Entry>
void launch_gather(const Stream& stream, const Workspace<Entry>& space, shared::GatherView view,
                   core::Column in, core::Column out);

template <class Entry>
void launch_sum(const Stream& stream, const Workspace<Entry>& space, const core::Sum& step);

/// Needs a tree and a row of partials for each piece.
template <class Entry>
void launch_sweep(const Stream& stream, const Workspace<Entry>& space, shared::SweepView view,
                  const core::Sweep& step, std::size_t pieces);

}  // namespace censtau::cuda
