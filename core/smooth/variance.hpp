#pragma once

#include "core/data/rows.hpp"
#include "core/smooth/solver.hpp"

namespace censtau::core {

/// Of a function of a fit's coefficients, by the delta method.
struct DeltaVariance {
  /// Were the subjects independent and equally weighted.
  double by_model;
  /// As they were sampled; NaN with one cluster.
  double by_design;

  /// What a deviance must be divided by to keep its chi-squared distribution (Rao and Scott).
  [[nodiscard]] double design_effect() const { return by_design / by_model; }
};

/// Rows that have sampling weights or clusters need the sandwich.
DeltaVariance delta_variance(const Model& model, const Likelihood& likelihood, const Fit& fit,
                             const Coefficients& gradient, const Rows& rows, bool sandwich);

}  // namespace censtau::core
