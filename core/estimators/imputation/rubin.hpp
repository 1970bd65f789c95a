#pragma once

#include <span>

#include "core/model/estimate.hpp"

namespace censtau::core {

/// Rubin's rules, for one estimator over the imputations.
struct Pooled {
  /// `resampled` holds each replicate's estimates, one replicate after another, and may be empty.
  Pooled(std::span<const double> estimates, std::span<const double> resampled, bool jackknife);

  [[nodiscard]] double se() const;
  [[nodiscard]] double degrees_of_freedom() const;

  double imputations = 0;  // In which the estimator is defined.
  double mean = 0;
  double within = 0;
  double between = 0;
  double undefined_share = 0;  // Of the resamples.
};

/// Sets the estimate and, if there were resamples, its interval and p-value.
void apply_pooled(Estimate& estimate, const Pooled& pooled, std::size_t imputations,
                  std::size_t units);

}  // namespace censtau::core
