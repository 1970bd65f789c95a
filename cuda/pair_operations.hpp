#pragma once

#include "cuda/call.hpp"

namespace censtau::cuda {

void sum_pairs(const Call& call, const core::PairBatch& batch,
               const core::Backend::PairConsumer& consume);

void score_pairs(const Call& call, const core::Times& x, const core::Times& y,
                 const core::Tile& tile, std::span<std::int8_t> scores);

}  // namespace censtau::cuda
