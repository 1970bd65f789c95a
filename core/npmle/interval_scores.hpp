// Scores of a time that is seen at visits, under the pooled NPMLE F. Subject i's k-th score is the
// mean of the Legendre polynomial P_k(2 F(T) - 1) over its interval. The first is Wilcoxon's,
// F(left) + F(right) - 1. Each has a mean of 0 whatever the subject's visits, which Gehan's has
// not.
#pragma once

#include <vector>

#include "core/model/method.hpp"

namespace censtau::core {

/// The mean of P_order(2 u - 1) over the probabilities u from `low` to `high`, which may be equal.
double legendre_score(std::size_t order, double low, double high);

/// Returns the scores of the first `orders` orders, each with an entry for every subject. The
/// weights may be empty.
std::vector<std::vector<double>> interval_scores(const Times& time, std::span<const double> weights,
                                                 std::size_t orders, const Context& context);

}  // namespace censtau::core
