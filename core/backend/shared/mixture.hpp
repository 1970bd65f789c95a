#pragma once

namespace censtau::shared {

/// A floor under a mixture's weights, against the greatest. It keeps every likelihood positive and
/// their products normal numbers.
inline constexpr double kLowestLogWeight = -90;

/// An observation that is less likely counts as this, and adds no information.
inline constexpr double kLeastLikelihood = 1e-290;

}  // namespace censtau::shared
