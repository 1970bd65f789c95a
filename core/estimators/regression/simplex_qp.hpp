#pragma once

#include "core/estimators/regression/small_algebra.hpp"

namespace censtau::core {

/// A linear lower bound on a convex function, relative to the best point so far.
struct Cut {
  Vector slope;
  double error;       // How far below the function it is at that point.
  double weight = 0;  // Its share in the last combination.
  int id = 0;         // No two cuts of a bundle share it.
};

/// The Cholesky factor of the active slopes' inner products, taken relative to one of them. It is
/// kept as cuts come and go, since making it anew costs the cube of their number.
class ActiveFactor {
 public:
  /// The best weights on the active cuts, of any sign. It reorders `active` to match them.
  std::vector<long double> best_affine(const std::vector<Cut>& cuts,
                                       std::vector<std::size_t>& active, double stride);

 private:
  void follow(const std::vector<Cut>& cuts, std::vector<std::size_t>& active);
  void append(const Cut& cut, const Cut& base);
  void remove(std::size_t row);

  std::vector<int> ids_;  // Of the base, and then of each row.
  std::vector<Vector> offsets_;
  std::vector<std::vector<long double>> lower_;
  std::size_t updates_ = 0;
};

/// Sets the weights, non-negative with sum 1, that minimise stride / 2 |sum(weight slope)|^2 +
/// sum(weight error), starting from those that the cuts have.
void combine_cuts(std::vector<Cut>& cuts, double stride, ActiveFactor& factor);

}  // namespace censtau::core
