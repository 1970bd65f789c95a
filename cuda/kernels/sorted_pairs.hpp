// What sorting gives in O(n log n): ranks, ties, and the pair sums of large samples.
#pragma once

#include "cuda/kernels/pairs.hpp"

namespace censtau::cuda {

void rank_times(const Stream& stream, std::size_t n, const double* left, const double* right,
                bool closed, shared::Rank* ranks);

/// For each subject, the weight of the others that are tied with it in both a and b. `weights` may
/// be null, here and below.
void weigh_ties(const Stream& stream, std::size_t n, const shared::Rank* a, const shared::Rank* b,
                const double* weights, double* tied_with);

/// What compare_pairs gives for one pair of times.
void count_by_sorting(const Stream& stream, std::size_t n, const shared::Rank* x,
                      const shared::Rank* y, const double* weights, PairOutput output);

}  // namespace censtau::cuda
