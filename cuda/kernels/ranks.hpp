#pragma once

#include "cuda/kernels/pairs.hpp"

namespace censtau::cuda {

/// Writes each subject's shared::Rank. An end's rank is twice the number of ends strictly below it,
/// plus 1 for an open left end. Equal values thus share a rank, and all ranks are below 4n.
void rank_times(const Stream& stream, std::size_t n, const double* left, const double* right,
                bool closed, shared::Rank* ranks);

/// Writes, for each pair of times and each subject, the weight of the others that are tied with it
/// in both. With `one_time`, each pair's two times are the same.
void weigh_ties(const Stream& stream, RankedTimes times, const core::TimePair* pairs,
                std::size_t pair_count, bool one_time, double* tied_with);

}  // namespace censtau::cuda
