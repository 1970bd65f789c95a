// Gehan's loss plus lambda (alpha |b|_1 + (1 - alpha) |b|^2 / 2), on standardised covariates.
#pragma once

#include "core/backend/gehan.hpp"
#include "core/data/sample.hpp"
#include "core/estimators/regression/small_algebra.hpp"

namespace censtau::core {

/// Covariates centred and over their standard deviations, and a time of unit spread.
struct Standardised {
  /// `sample` is in value order, and `time` on the model's scale.
  Standardised(const Sample& sample, const Times& time);

  [[nodiscard]] std::size_t size() const { return left.size(); }
  [[nodiscard]] std::size_t terms() const { return deviations.size(); }
  [[nodiscard]] std::span<const double> term(std::size_t k) const {
    return std::span(covariates).subspan(k * size(), size());
  }
  [[nodiscard]] Vector fitted(const Vector& coefficients) const;
  /// Each term's sum of products with these.
  [[nodiscard]] Vector pulls(const Vector& by_subject) const;

  Buffer<double> left;
  Buffer<double> right;
  Buffer<double> covariates;
  Vector deviations;  // 0 for a constant covariate, whose column is then 0.
  double time_scale = 1;
};

struct Penalty {
  [[nodiscard]] double of(std::span<const double> coefficients) const;

  double absolute;
  double square;  // Of which half is charged.
};

/// One penalty with one vector of weights: the sample's, or a fold's.
struct PenalisedFit {
  std::uint32_t fold;
  Penalty penalty;
  Vector coefficients;
  double objective = 0;
  double gap = 0;  // The most by which the minimum is lower.
  /// The loss's fall along each term, by the subgradient that proves the gap.
  Vector pulls{};
};

}  // namespace censtau::core
