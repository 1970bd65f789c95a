#pragma once

#include <censtau/censtau.h>

#include <utility>

#include "core/support/random.hpp"

namespace censtau::core {

/// A copula with a given Kendall's tau. Those with no negative taus of their own get them by
/// reversing the second coordinate.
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
  double parameter_ = 0;
};

/// The time whose survival probability this is.
double time_surviving(censtau_margins margins, double probability);

/// Where an increasing function is 0, between two bounds.
template <class Function>
double bisect(double low, double high, Function function) {
  for (int halving = 0; halving < 52; ++halving) {
    const double middle = (low + high) / 2;
    (function(middle) < 0 ? low : high) = middle;
  }
  return (low + high) / 2;
}

}  // namespace censtau::core
