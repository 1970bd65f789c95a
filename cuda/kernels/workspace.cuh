#pragma once

#include "cuda/kernels/launch.cuh"
#include "cuda/kernels/steps.hpp"

namespace censtau::cuda {

// Small blocks spread a few thousand long-running threads over every multiprocessor.
inline constexpr unsigned kLongBlock = 64;

template <class Entry>
__device__ Strided<Entry> column_of(const Workspace<Entry>& space, core::Column column,
                                    std::size_t lane) {
  return {space.columns + column.offset * space.lanes + lane, space.lanes};
}

template <class Entry>
__device__ double output_of(const Workspace<Entry>& space, core::Output output, std::size_t lane) {
  return space.outputs[output * space.lanes + lane];
}

/// Adds up each lane's first `rows` partials, in order, into `out`.
void add_partials(const Stream& stream, std::size_t lanes, std::size_t rows, const double* partials,
                  double* out);

}  // namespace censtau::cuda
