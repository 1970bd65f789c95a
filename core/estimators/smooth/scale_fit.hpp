#pragma once

#include <span>
#include <vector>

#include "core/estimators/smooth/scale.hpp"

namespace censtau::core {

struct ScoreSpline {
  std::vector<double> knots;
  /// The score at the first knot, then the slope at each.
  std::vector<double> coefficients;
};

/// The spline h for which P(T <= t) = Phi(h(t)) fits the intervals best.
ScoreSpline fit_score_spline(std::span<const WeightedInterval> intervals, bool bends);

}  // namespace censtau::core
