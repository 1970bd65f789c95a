// The results of the chosen fit: tau first, and then each coefficient.
#pragma once

#include "core/estimators/copula/selection.hpp"

namespace censtau::core::copula {

/// One combination of the 0 or 1 covariates in the copula's link, which gets a tau of its own.
struct TauPattern {
  std::string name;
  /// Each covariate's index and value.
  std::vector<std::pair<std::size_t, double>> values;
};

/// Returns none unless the link's covariates are all 0 or 1, and occur in only a few combinations.
std::vector<TauPattern> tau_patterns(const Cohort& cohort);

/// Records the chosen family and margins, and warns of a fit that is at a boundary or underflows.
void describe_fit(Findings& findings, const Selection& fits, const Options& options);

/// Fills in `terms`, which are tau, the patterns' taus, and the regressors' coefficients.
void fill_terms(std::span<Estimate> terms, const Selection& fits,
                std::span<const TauPattern> patterns, const Context& context);

}  // namespace censtau::core::copula
