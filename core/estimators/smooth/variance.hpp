#pragma once

#include "core/estimators/smooth/model.hpp"

namespace censtau::core {

/// Of a function of a fit's coefficients, by the delta method.
struct DeltaVariance {
  /// What a deviance must be divided by to keep its chi-squared distribution (Rao and Scott).
  [[nodiscard]] double design_effect() const { return by_design / by_model; }

  /// Were the subjects independent and equally weighted.
  double by_model;
  /// As they were sampled; NaN with one cluster.
  double by_design;
  /// The part of each that is the prior's, and that no resample would show.
  double from_prior;
  /// To first order, how much the function would rise without the prior.
  double shrinkage;
};

DeltaVariance delta_variance(const Model& model, const Observations& observations,
                             const Coefficients& gradient);

}  // namespace censtau::core
