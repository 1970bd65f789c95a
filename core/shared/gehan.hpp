// Gehan's loss, the sum over i and j of w_i w_j max(0, l_j - r_i), where l and r are the residuals'
// left and right ends. Collecting the terms in each subject's ends turns it into
//
//   the sum over i of w_i (l_i below_i - r_i above_i),
//
// where below_i is the weight of the right ends below l_i, and above_i that of the left ends above
// r_i. One sort gives both. A tie, l_j = r_i, adds nothing to the loss. tests/reference/gehan.hpp
// has the double sum.
#pragma once

#include <cstddef>

#include "core/shared/host_device.hpp"

namespace censtau::shared {

struct GehanTerms {
  double loss;
  /// This times the subject's covariates is its part of the subgradient.
  double subgradient_factor;
};

/// Returns one subject's terms, if both of its ends are finite.
CENSTAU_SHARED GehanTerms finite_gehan_terms(double weight, double left, double right, double below,
                                             double above) {
  return {weight * (left * below - right * above), weight * (above - below)};
}

/// An infinite end has no weight beyond it, so it is replaced by 0 to avoid infinity times 0.
CENSTAU_SHARED GehanTerms gehan_terms(double weight, double left, double right, double below,
                                      double above) {
  return finite_gehan_terms(weight, below > 0 ? left : 0, above > 0 ? right : 0, below, above);
}

/// The sums over subjects go by blocks; within one, each strand adds up every kStrands-th subject.
/// Then the strands are added, in order. That fixes the rounding, and suits both a warp and SIMD.
inline constexpr std::size_t kStrands = 32;
inline constexpr std::size_t kStrandBlock = 8192;

}  // namespace censtau::shared
