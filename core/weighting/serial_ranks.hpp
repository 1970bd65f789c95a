#pragma once

#include "core/model/method.hpp"
#include "core/weighting/follow_up.hpp"

namespace censtau::core {

/// Right-censored serial data: the first time, the total time and the gap, and their ranks. The gap
/// of a subject with no first event is censored at minus infinity.
struct SerialRanks {
  SerialRanks(const Sample& sample, TimePair pair, Workers& workers);

  Times first;
  Times total;
  Times gap;
  Buffer<shared::Rank> first_ranks;
  Buffer<shared::Rank> total_ranks;
  Buffer<shared::Rank> gap_ranks;
};

}  // namespace censtau::core
