// The NPMLE of one time that is censored on one side only, which is Kaplan and Meier's (1958). Let
// d(k) be the weight of the observations that hold cell k alone, and b(k) that of those which begin
// beyond it. If all others run to the last cell, then in the hazards h the likelihood is
//   the product over k of h(k)^d(k) (1 - h(k))^b(k),
// and each factor is greatest at h(k) = d(k) / (d(k) + b(k)). Left censoring is the mirror image.
// The cells have already settled every tie between open and closed ends.
#pragma once

#include <optional>

#include "core/estimators/npmle/cells.hpp"

namespace censtau::core {

struct ProductLimit {
  /// One for each of the grid's columns.
  std::vector<double> masses;
  double log_likelihood = 0;
};

/// Gives nothing if the observations are not of that kind.
std::optional<ProductLimit> fit_product_limit(const CellGrid& grid,
                                              std::span<const double> weights);

}  // namespace censtau::core
