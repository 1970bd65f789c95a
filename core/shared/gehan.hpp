// Gehan's loss, sum over i and j of w_i w_j max(0, l_j - r_i), where l and r are the residuals'
// left and right ends. Sorting gives each subject the weight on either side of it; the loss and its
// subgradient are then sums over subjects.
#pragma once

#include <cstddef>

#include "core/shared/host_device.hpp"

namespace censtau::shared {

struct GehanTerms {
  double loss;
  double slope;  // Times the subject's covariates, its part of the subgradient.
};

/// `below` is the weight of right ends below its left end, and `above` of left ends above its
/// right.
CENSTAU_SHARED GehanTerms finite_gehan_terms(double weight, double left, double right, double below,
                                             double above) {
  return {weight * (left * below - right * above), weight * (above - below)};
}

/// The same where an end may be infinite, and so has no weight beyond it.
CENSTAU_SHARED GehanTerms gehan_terms(double weight, double left, double right, double below,
                                      double above) {
  return finite_gehan_terms(weight, below > 0 ? left : 0, above > 0 ? right : 0, below, above);
}

/// Those sums go by blocks; within one, each strand adds up every kStrands-th subject. Then the
/// strands are added, in order. That fixes the rounding, and suits both a warp and SIMD.
inline constexpr std::size_t kStrands = 32;
inline constexpr std::size_t kStrandBlock = 8192;

}  // namespace censtau::shared
