#pragma once

#include "core/backend/ranges.hpp"
#include "cuda/runtime.hpp"

namespace censtau::cuda {

/// Fills tally[unit * replicates.count + replicate].
void draw_multiplicities(const Stream& stream, std::size_t units,
                         const core::Replicates& replicates, std::uint32_t* tally);

void widen_counts(const Stream& stream, std::size_t size, const std::uint32_t* counts, double* out);

}  // namespace censtau::cuda
