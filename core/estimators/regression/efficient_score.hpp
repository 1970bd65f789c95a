// The score for the covariates' effects on an interval-censored time,
//   U = sum_i wi xi s_i,
// where s_i is subject i's rank score under the pooled NPMLE of the residuals
// (interval_scores.hpp). Its mean is 0 however the visits depend on the covariates, which is not so
// of Gehan's score. tests/cli/test_regression.py checks the level of its test when the groups'
// visits differ.
#pragma once

#include "core/estimators/regression/design.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// How many Legendre polynomials serve as nuisance scores. More remove more of the error from
/// estimating the pooled distribution, but each takes a degree of freedom.
inline std::size_t orders_of_scores(std::size_t subjects) {
  return std::clamp<std::size_t>(subjects / 40, 1, 8);
}

/// Each unit's contribution to U, one term after another, with s the first of `scores`. All of
/// `scores` are also nuisance scores for the pooled distribution. So the efficient score is the
/// residual of x s in its weighted least-squares regression on them. The scores and weights are in
/// the design's order.
Vector efficient_scores(const Design& design, std::span<const Vector> scores,
                        std::span<const double> weights);

/// The NPMLE of the residuals at these coefficients, evaluated at the ends of each subject's
/// interval.
std::vector<Bounds> residual_probabilities(const Design& design, const Vector& point,
                                           std::span<const double> weights, const Context& context);

/// For each of the caller's terms, how many standard errors the point is from where Wilcoxon's
/// score under that NPMLE is 0.
Vector errors_from_root(const Design& design, const Vector& point, const Context& context);

}  // namespace censtau::core
