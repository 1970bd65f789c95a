// The copulas and margins of simulated times. Each copula's parameter follows from Kendall's tau:
//   Clayton               tau = theta / (theta + 2)
//   Frank                 tau = 1 + 4 (D(theta) - 1) / theta, with D the first Debye function
//   Gumbel                tau = 1 - 1 / theta
//   Gaussian, Student's   tau = 2 asin(rho) / pi; Student's has 3 degrees of freedom
//   mixture               two bivariate normals with a common rho, found numerically
// tests/cli/test_simulation.py checks each copula's tau and each margin.
#pragma once

#include <censtau/censtau.h>

#include <utility>

#include "core/support/random.hpp"

namespace censtau::core {

/// A copula with a given Kendall's tau, which joins two survival functions; clayton-cdf joins the
/// distribution functions instead. All but Clayton's get a negative tau by reversing the second
/// coordinate.
class Copula {
 public:
  Copula(censtau_copula family, double tau);

  /// The survival probabilities of two times.
  std::pair<double, double> draw(RandomStream& random) const;

 private:
  std::pair<double, double> draw_unreversed(RandomStream& random) const;

  censtau_copula family_;
  bool rotated_;
  bool reversed_;
  double parameter_ = 0;  // This is theta or rho, but for Gumbel's it is 1 / theta.
};

/// The time at which the margin's survival function equals `probability`.
double time_surviving(censtau_margins margins, double probability);

/// The root of an increasing function between two bounds.
template <class Function>
double bisect(double low, double high, Function function) {
  for (int halving = 0; halving < 52; ++halving) {
    const double middle = (low + high) / 2;
    (function(middle) < 0 ? low : high) = middle;
  }
  return (low + high) / 2;
}

}  // namespace censtau::core
