// The score for covariates' effects on a time that is seen at visits, from the scores under its
// pooled NPMLE. Its mean is 0 however the visits depend on the covariates, which Gehan's is not.
#pragma once

#include "core/estimators/regression/design.hpp"
#include "core/model/method.hpp"

namespace censtau::core {

/// More orders leave less of the pooled distribution's error, and each takes a degree of freedom.
inline std::size_t orders_of_scores(std::size_t subjects) {
  return std::clamp<std::size_t>(subjects / 40, 1, 8);
}

/// Each unit's part in the sum of the covariates times the first of the scores, one term after
/// another. The scores and weights are in the design's order. All the scores are also those of the
/// pooled distribution, so regressing on them takes out what estimating it explains, which is much
/// where visits differ.
Vector efficient_scores(const Design& design, std::span<const Vector> scores,
                        std::span<const double> weights);

/// Each subject's probabilities under the NPMLE of the residuals at these coefficients.
std::vector<Bounds> residual_probabilities(const Design& design, const Vector& point,
                                           std::span<const double> weights, const Context& context);

/// For each of the caller's terms, how many standard errors the point is from where Wilcoxon's
/// score under that NPMLE is 0.
Vector errors_from_root(const Design& design, const Vector& point, const Context& context);

}  // namespace censtau::core
