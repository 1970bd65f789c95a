#pragma once

#include <censtau/censtau.h>

#include <cmath>
#include <numbers>

#include "core/smooth/model.hpp"

namespace censtau::core {

/// A function of the mixture's weights, and its derivative by each.
struct Functional {
  double value;
  Matrix by_weight;
};

/// Kendall's tau or Spearman's rho of the mixture with weights c.
Functional association(const Model& model, const Matrix& c, censtau_measure measure);

/// The correlation of the Gaussian copula with this tau.
inline double correlation_for(double tau) { return std::sin(std::numbers::pi / 2 * tau); }

}  // namespace censtau::core
