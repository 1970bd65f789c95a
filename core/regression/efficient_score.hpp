// The score test that covariates have no effect on a time, from its scores under a pooled fit.
#pragma once

#include "core/regression/design.hpp"

namespace censtau::core {

/// More orders leave less of the pooled distribution's error, and each takes a degree of freedom.
inline std::size_t orders_of_scores(std::size_t subjects) {
  return std::clamp<std::size_t>(subjects / 40, 1, 8);
}

/// The efficient score statistic for the design's covariates, or NaN. The scores of all orders are
/// also those of the pooled distribution, so regressing on them takes out what estimating it
/// explains, which is much where visits differ.
double efficient_statistic(const Design& design, std::span<const Vector> scores);

}  // namespace censtau::core
