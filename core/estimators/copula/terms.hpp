// A chosen fit as results: tau first, and then each coefficient.
#pragma once

#include "core/estimators/copula/selection.hpp"

namespace censtau::core::copula {

/// Tau at one pattern of the indicators that move it.
struct TauPattern {
  std::string name;
  std::vector<std::pair<std::size_t, double>> values;  // Of covariates.
};

/// Empty unless those covariates are all 0 or 1, in a few patterns.
std::vector<TauPattern> tau_patterns(const Cohort& cohort);

/// Of the fit as a whole: what was chosen, and what is doubtful.
void describe_fit(Findings& findings, const Selection& fits, const Options& options);

/// `terms` are tau, its patterns, and the regressors.
void fill_terms(std::span<Estimate> terms, const Selection& fits,
                std::span<const TauPattern> patterns, const Context& context);

}  // namespace censtau::core::copula
