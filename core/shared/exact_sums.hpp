#pragma once

#include "core/shared/host_device.hpp"

namespace censtau::shared {

/// Rounds a non-negative term of a sum that will not exceed `total`, by no more than adding it to
/// that sum would. Sums of such terms are exact, so they can be split among threads in any way and
/// still agree to the bit.
template <class Real>
CENSTAU_SHARED Real snap(Real term, Real total) {
  const Real grid = total + total;
  return (term + grid) - grid;
}

}  // namespace censtau::shared
