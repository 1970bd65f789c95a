#pragma once

#include "core/backend/backend.hpp"
#include "core/support/workers.hpp"

namespace censtau::cpu {

/// Implements Backend::pair_sums in O(n log n) for each pair of times, by the sweep in
/// cpu/sweep.hpp.
void sum_pairs(const core::PairBatch& batch, const core::Backend::PairConsumer& consume,
               core::Workers& workers, censtau_simd simd);

}  // namespace censtau::cpu
