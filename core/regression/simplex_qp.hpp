#pragma once

#include "core/regression/small_algebra.hpp"

namespace censtau::core {

/// A linear lower bound on a convex function, relative to the best point so far.
struct Cut {
  Vector slope;
  double error;       // How far below the function it is at that point.
  double weight = 0;  // Its share in the last combination.
};

/// Sets the weights, non-negative with sum 1, that minimise stride / 2 |sum(weight slope)|^2 +
/// sum(weight error), starting from those that the cuts have.
void combine_cuts(std::vector<Cut>& cuts, double stride);

}  // namespace censtau::core
