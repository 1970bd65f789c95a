// The profile of the log posterior l in tau or rho. The deviance at a value t is
//   2 (l at the mode - the greatest l among the fits whose measure is t),
// and an interval holds the values whose deviance is below the critical one.
// tests/cli/test_inference.py checks it against the profile of a normal correlation.
#pragma once

#include <vector>

#include "core/estimators/smooth/model.hpp"

namespace censtau::core {

/// One side of the profile, followed outwards from the estimate.
class Profile {
 public:
  /// `side` is -1 for the lower side and 1 for the upper. The profile is followed until the square
  /// root of the deviance passes `furthest`.
  Profile(const Model& fitted, const Observations& observations, const Association& measure,
          double side, double furthest, MixtureBackend& backend);

  /// The measure at which the root of the deviance first reaches `root_deviance`; -1 or 1 if the
  /// profile could not be followed that far.
  [[nodiscard]] double end(double root_deviance) const;

 private:
  struct Point {
    double fisher_z;  // This is atanh of the measure.
    double root_deviance;
  };

  double side_;
  std::vector<Point> points_;
};

}  // namespace censtau::core
