#pragma once

#include <censtau/censtau.h>

#include "core/backend/score_sums.hpp"
#include "core/support/workers.hpp"

namespace censtau::cpu {

void sum_scores(const core::ScoreBatch& batch, const core::ScoreConsumer& consume,
                core::Workers& workers, censtau_simd simd);

}  // namespace censtau::cpu
