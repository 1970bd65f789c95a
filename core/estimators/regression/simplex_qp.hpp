// The bundle method's dual subproblem: a quadratic program over the weights of its cuts.
#pragma once

#include "core/estimators/regression/small_algebra.hpp"

namespace censtau::core {

/// A linear lower bound on a convex function, relative to the best point so far.
struct Cut {
  Vector subgradient;
  double error;       // The linearisation error: how far below the function it is there.
  double weight = 0;  // Its share in the last combination.
  int id = 0;         // No two cuts of a bundle share it.
};

/// The Cholesky factor of the Gram matrix of the active cuts' subgradients, each less that of one
/// base cut. It is updated as cuts come and go, since factorising anew costs the cube of their
/// number.
class ActiveFactor {
 public:
  /// The best weights on the active cuts that sum to 1, of any sign. It reorders `active` to match.
  std::vector<long double> best_affine(const std::vector<Cut>& cuts,
                                       std::vector<std::size_t>& active, double step_size);

 private:
  void match_active_set(const std::vector<Cut>& cuts, std::vector<std::size_t>& active);
  void append(const Cut& cut, const Cut& base);
  void remove(std::size_t row);

  std::vector<int> ids_;  // The base cut's id, and then each row's.
  std::vector<Vector> offsets_;
  std::vector<std::vector<long double>> lower_;
  std::size_t updates_ = 0;
};

/// Sets the weights, non-negative with sum 1, that minimise
///   step_size / 2 |sum(weight subgradient)|^2 + sum(weight error),
/// starting from the weights that the cuts have.
void combine_cuts(std::vector<Cut>& cuts, double step_size, ActiveFactor& factor);

}  // namespace censtau::core
