// Classification trees for a binary outcome on two covariates. They estimate P(second event is seen
// | first time, total time) for the presmoothed Kaplan-Meier weights of Castro and Amorim
// (weighting/km_method.hpp). tests/cli/test_right_censored.py compares the pruned tree with R's
// rpart.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/shared/logistic.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

/// Cases sorted once along each covariate, for every tree of every replicate.
struct SortedCases {
  explicit SortedCases(std::vector<shared::LogisticRow> rows);

  [[nodiscard]] double value(std::uint32_t row, std::size_t feature) const {
    return feature == 0 ? cases[row].u : cases[row].v;
  }

  std::vector<shared::LogisticRow> cases;
  /// For each covariate, the fitted cases in its order. A case with a negative outcome is not
  /// fitted.
  std::array<std::vector<std::uint32_t>, 2> order;
};

/// Each case's share of events in its leaf of a CART tree with the defaults of R's rpart. A weight
/// counts as that many subjects; a case without weight gets 0.
void pruned_tree(const SortedCases& cases, std::span<const double> weights,
                 std::span<double> shares);

/// The reverse pass of pruned_tree(), with the splits held fixed.
void add_leaf_adjoints(const SortedCases& cases, std::span<const double> weights,
                       std::span<const double> shares, std::span<const double> d_shares,
                       std::span<double> d_weights);

/// Each case's share of the votes of 500 unpruned trees, each grown on a bootstrap sample with one
/// covariate drawn at each split.
void forest_votes(const SortedCases& cases, std::span<const double> weights, std::uint64_t seed,
                  std::uint64_t replicate, Workers& workers, std::span<double> shares);

}  // namespace censtau::core
