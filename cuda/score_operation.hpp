#pragma once

#include "cuda/call.hpp"

namespace censtau::cuda {

void sum_scores(const Call& call, const core::ScoreBatch& batch,
                const core::ScoreConsumer& consume);

}  // namespace censtau::cuda
