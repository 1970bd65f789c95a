// The profile of the log posterior in tau or rho: the best fit that has each value.
#pragma once

#include <vector>

#include "core/estimators/smooth/model.hpp"

namespace censtau::core {

/// One side of the profile, followed outwards from the estimate.
class Profile {
 public:
  /// `side` is -1 or 1. It goes on until the root of the deviance passes `furthest`.
  Profile(const Model& fitted, const Observations& observations, const Association& measure,
          double side, double furthest, MixtureBackend& backend);

  /// The measure at which the root of the deviance first reaches `root`; -1 or 1 if the profile
  /// could not be followed that far.
  [[nodiscard]] double end(double root) const;

 private:
  struct Point {
    double fisher_z;  // This is atanh of the measure.
    double root;
  };

  double side_;
  std::vector<Point> points_;
};

}  // namespace censtau::core
