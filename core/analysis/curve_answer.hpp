// Tau against the end of its window, for a reader.
#pragma once

#include <cstdint>

#include "core/presentation/presentation.hpp"

namespace censtau::core::view {

/// The bootstrap replicates for a band in a report. They are few because the band is only looked
/// at, and needs a bootstrap at each of some ten windows.
inline constexpr std::uint64_t kReplicatesOfABand = 400;

/// Draws the estimate against the window's upper end, from the answer of curve or of copula-check.
Figure curve_figure(const Showing& showing, const Frame& curve);

}  // namespace censtau::core::view
