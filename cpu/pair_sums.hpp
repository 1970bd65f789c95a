#pragma once

#include "core/backend/backend.hpp"
#include "core/support/workers.hpp"

namespace censtau::cpu {

/// Backend::pair_sums, in O(n log n) a pair.
void sum_pairs(const core::PairBatch& batch, const core::Backend::PairConsumer& consume,
               core::Workers& workers, censtau_simd simd);

}  // namespace censtau::cpu
