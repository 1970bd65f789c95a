// The O(n^2) step of the serial design's weights. With U the first times, a pair whose smaller gap
// is g has the weight 1 / (G(U_i + g) G(U_j + g)). So for each gap g this takes the running sum of
// mass[j] * curve(first[j] + g), over the partners j whose gap is longer, in order of first time.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/shared/host_device.hpp"

namespace censtau::shared {

struct alignas(16) GapPartner {
  double first;
  std::uint32_t row;
  std::uint32_t shorter_gaps;  // It takes part in this many of the first gaps.
};

/// The running sum before partner `position` goes to sums[slot].
struct GapStop {
  std::uint32_t position;
  std::uint32_t slot;
};

struct GapView {
  const GapPartner* partners;
  const double* gaps;  // They ascend.
  /// Each gap's first stop. A gap's stops are in order of position.
  const std::uint32_t* stop_starts;
  const GapStop* stops;
  /// The curve's entry for a time is the number of these below it. They end with infinities.
  const double* steps;
};

/// How many infinities follow the steps, so that a vector of them can always be read.
inline constexpr std::size_t kStepPadding = 9;

template <class Real, class In, class Out>
CENSTAU_SHARED void sum_over_partners(const GapView& view, std::size_t gap, In mass, In curve,
                                      Out sums) {
  const double shift = view.gaps[gap];
  Real sum{};
  std::size_t entry = 0;
  std::uint32_t position = 0;
  for (std::uint32_t s = view.stop_starts[gap]; s < view.stop_starts[gap + 1]; ++s) {
    const GapStop stop = view.stops[s];
    for (; position < stop.position; ++position) {
      const GapPartner partner = view.partners[position];
      if (partner.shorter_gaps <= gap) continue;
      // The first times ascend, so the look-ups are a merge.
      while (view.steps[entry] < partner.first + shift) ++entry;
      sum += mass[partner.row] * curve[entry];
    }
    sums[stop.slot] = sum;
  }
}

}  // namespace censtau::shared
