// A transformation model for one censored time: P(T <= t) = Phi(h(t)), with h an increasing
// quadratic spline. An interval (L, R] has the likelihood Phi(h(R)) - Phi(h(L)), and an exact time
// phi(h(t)) h'(t). Both are log-concave in the spline's coefficients.
#pragma once

#include <span>
#include <vector>

#include "core/estimators/smooth/scale.hpp"

namespace censtau::core {

struct ScoreSpline {
  std::vector<double> knots;
  /// The score at the first knot, followed by the derivative at each knot.
  std::vector<double> coefficients;
};

/// Returns the posterior mode of h, under a prior that smooths log h'.
ScoreSpline fit_score_spline(std::span<const WeightedInterval> intervals, bool bends);

}  // namespace censtau::core
