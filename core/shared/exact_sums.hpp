#pragma once

#include "core/shared/host_device.hpp"

namespace censtau::shared {

/// Rounds a non-negative term of a sum that will not exceed `total`. Adding and subtracting twice
/// the total leaves a multiple of that number's last place, and sums of such multiples are exact.
/// So they can be split among threads in any way and still agree to the bit.
template <class Real>
CENSTAU_SHARED Real snap(Real term, Real total) {
  const Real grid = total + total;
  return (term + grid) - grid;
}

}  // namespace censtau::shared
