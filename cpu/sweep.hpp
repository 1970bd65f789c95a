// Counts concordant and discordant pairs in O(n log n) by a sweep along x.
//
// Subject j is known to be before subject i if j's right end precedes i's left end in the order of
// core::SortedEnds. The forward pass visits the subjects in order of the left end of x. Before it
// visits i, it inserts every subject that is before i in x into two trees of prefix counts, one by
// the right end of y and one by the left end. Then
//   concordant(i) = the number inserted whose right end of y precedes i's left end,
//   discordant(i) = the number inserted whose left end of y follows i's right end.
// A pair that is tied, or whose intervals overlap, in either time is in neither count. The forward
// pass meets each ordered pair once. The backward pass is its mirror image, and the two together
// give each subject's counts with all the others.
//
// tests/unit/counts_test.cpp checks this against the double loop in tests/reference/pairs.cpp.
#pragma once

#include <censtau/censtau.h>

#include <cstdint>
#include <span>

#include "cpu/sorted_time.hpp"

namespace censtau::cpu {

struct Pass {
  const SortedTime& x;
  const SortedTime& y;
  /// A forward pass ascends by_left and pairs each subject with those before it in x. A backward
  /// pass descends by_right and pairs it with those after it.
  bool forward;
  /// Only the steps from `begin` to `end` - 1 are taken. Such pieces can run independently.
  std::size_t begin;
  std::size_t end;
};

template <class Mass>
struct ConcordanceSums {
  Mass concordant;
  Mass discordant;
};

/// Returns the numbers of concordant and discordant pairs that the pass meets. `by_subject` may be
/// null.
ConcordanceSums<std::uint64_t> count_pass(censtau_simd simd, const Pass& pass,
                                          ConcordanceSums<std::uint32_t>* by_subject);

/// For times without ties or censoring, one direction tells a subject's pairs with all the others.
/// Returns the sum, over the subjects that the pass visits, of the number concordant with each. The
/// pass must begin at step 0. `by_subject` may be null.
std::uint64_t count_partners(censtau_simd simd, const Pass& pass, double* by_subject);

/// Like count_pass, but sums the weights of the other subjects in place of counting them.
void weigh_pass(const Pass& pass, std::span<const double> weights,
                ConcordanceSums<double>* by_subject);

}  // namespace censtau::cpu
