// Whether a regression has left some of the covariates' effect in its residuals. If it has in both
// times, they go together through the covariates, and their tau given the covariates is wrong.
//
// Under a right model a residual's scores (score_test.hpp, interval_scores.hpp) have a mean of 0 at
// every value of the covariates. The checks here project them on functions of the covariates.
#pragma once

#include "core/data/sample.hpp"
#include "core/estimators/regression/small_algebra.hpp"
#include "core/model/findings.hpp"

namespace censtau::core {

/// The curved terms of a restricted cubic spline with five knots (Harrell 2015, equation 2.25).
/// There are none if the covariate has too few values.
std::vector<Covariate> spline_terms(const Covariate& covariate);

/// The score test that the scores, one for each subject, do not depend on the terms.
double p_value_of_terms(const Sample& sample, const Vector& scores,
                        std::span<const Covariate> terms);

/// Warns if what the two times' scores still share through the covariates biases tau by a notable
/// part of its error. Each time has a score for location, and one for spread.
void warn_if_confounded(Findings& findings, const Sample& sample, std::span<const Vector> of_x,
                        std::span<const Vector> of_y);

}  // namespace censtau::core
