#pragma once

#include "core/estimators/weighting/ranked_window.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// Right-censored serial data: the first time, the total time and the gap, and their ranks. The gap
/// of a subject with no first event is censored at minus infinity.
struct SerialRanks {
  SerialRanks(const Sample& sample, TimePair pair, Workers& workers, const Window& within = {});

  Times first;
  Times total;
  Times gap;
  Buffer<shared::Rank> first_ranks;
  Buffer<shared::Rank> total_ranks;
  Buffer<shared::Rank> gap_ranks;
  Window window;
  RankedWindow first_window;
  RankedWindow gap_window;
};

}  // namespace censtau::core
