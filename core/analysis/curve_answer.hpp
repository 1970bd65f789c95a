// Tau against the end of its window, for a reader.
#pragma once

#include <cstdint>

#include "core/presentation/presentation.hpp"

namespace censtau::core::view {

/// A report's band is only to be looked at, and takes some ten estimates.
inline constexpr std::uint64_t kReplicatesOfABand = 400;

/// From the answer of curve or of copula-check.
Figure curve_figure(const Showing& showing, const Frame& curve);

}  // namespace censtau::core::view
