// The lasso and elastic net for the accelerated failure time model (Cai, Huang and Tian 2009). With
// L Gehan's loss (regression/aft.hpp), the coefficients b of the standardised covariates minimise
//   L(b) + lambda (alpha |b|_1 + (1 - alpha) |b|^2 / 2).
// Here the time may have any censoring. The plain reference for the lasso is
// lasso_by_linear_program in tests/reference/pairwise.py.
#pragma once

#include "core/backend/gehan.hpp"
#include "core/data/sample.hpp"
#include "core/estimators/regression/small_algebra.hpp"

namespace censtau::core {

/// The covariates centred and divided by their standard deviations, and the time scaled to unit
/// spread.
struct Standardised {
  /// `sample` is in value order, and `time` on the model's scale.
  Standardised(const Sample& sample, const Times& time);

  [[nodiscard]] std::size_t size() const { return left.size(); }
  [[nodiscard]] std::size_t terms() const { return deviations.size(); }
  [[nodiscard]] std::span<const double> term(std::size_t k) const {
    return std::span(covariates).subspan(k * size(), size());
  }
  [[nodiscard]] Vector fitted(const Vector& coefficients) const;
  /// X' by_subject, which turns the subjects' scores into the terms' scores.
  [[nodiscard]] Vector term_scores(const Vector& by_subject) const;

  Buffer<double> left;
  Buffer<double> right;
  Buffer<double> covariates;
  Vector deviations;  // 0 for a constant covariate, whose column is then 0.
  double time_scale = 1;
};

/// The penalty l1 |b|_1 + l2 |b|^2 / 2.
struct Penalty {
  [[nodiscard]] double of(std::span<const double> coefficients) const;

  double l1;
  double l2;
};

/// One penalty with one vector of weights: the sample's, or a fold's.
struct PenalisedFit {
  std::uint32_t fold;
  Penalty penalty;
  Vector coefficients;
  double objective = 0;
  double gap = 0;  // The duality gap: the most by which the minimum can be lower.
  /// Each term's score, which is minus the loss's subgradient, from the bound that proves the gap.
  Vector scores{};
};

}  // namespace censtau::core
