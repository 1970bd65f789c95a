// Rank scores of an interval-censored time, under the pooled NPMLE F. A subject's k-th score is the
// mean of the Legendre polynomial P_k(2 F(T) - 1) over its interval. The first is Wilcoxon's,
// F(left) + F(right) - 1. Unlike Gehan's score, each has a mean of 0 whatever the subject's visits.
// tests/cli/test_levels.py checks the Wilcoxon and log-rank scores.
#pragma once

#include <vector>

#include "core/model/method.hpp"

namespace censtau::core {

/// The mean of P_order(2 u - 1) over the probabilities u from `low` to `high`, which may be equal.
double legendre_score(std::size_t order, double low, double high);

/// For each subject, F at its interval's two ends. The weights may be empty. If they are
/// frequencies, `subjects` is their total.
std::vector<Bounds> interval_probabilities(const Times& time, std::span<const double> weights,
                                           const Context& context, std::size_t subjects = 0);

/// The scores of the first `orders` orders, each with an entry for every subject.
std::vector<std::vector<double>> legendre_scores(std::span<const Bounds> probabilities,
                                                 std::size_t orders);

/// Gehan's scores: the weight of the subjects surely before each one, less that of those surely
/// after it.
std::vector<double> gehan_scores(const Times& time, std::span<const double> weights);

/// The log-rank score of each subject: the mean of 1 + log(1 - F(T)) over its interval (Sun 1996).
/// With S = 1 - F, that is (S(l) log S(l) - S(r) log S(r)) / (S(l) - S(r)) for the interval (l, r].
std::vector<double> logrank_scores(std::span<const Bounds> probabilities);

}  // namespace censtau::core
