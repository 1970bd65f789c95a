// Whether a regression has left some of the covariates' effect in its residuals. If it has in both
// times, they go together through the covariates, and their tau given the covariates is wrong.
//
// Under a right model a residual's scores for location and spread (interval_scores.hpp) have a mean
// of 0 at every value of the covariates. This is the score test of that, against the covariates,
// their products, and a spline in each (as in Ramsey 1969).
#pragma once

#include "core/data/sample.hpp"
#include "core/model/findings.hpp"
#include "core/regression/small_algebra.hpp"

namespace censtau::core {

/// The curved terms of a restricted cubic spline with five knots (Harrell 2015, equation 2.25).
/// There are none if the covariate has too few values.
std::vector<Covariate> spline_terms(const Covariate& covariate);

struct Misfit {
  /// For each kind of score, and each of the terms, an entry for every subject of the sample.
  Misfit(const Sample& sample, std::span<const Vector> scores, std::span<const Covariate> terms);
  /// Against all the terms that the header names, for the sample's covariates.
  Misfit(const Sample& sample, std::span<const Vector> scores);

  double p_value = 1;
  /// The share of the scores' variance that the terms explain, beyond chance.
  double explained = 0;
};

/// Warns if the two times' misfits together could bias tau by a notable part of its error.
void warn_if_both_misfit(Findings& findings, const std::array<Misfit, 2>& misfits,
                         std::size_t units);

}  // namespace censtau::core
