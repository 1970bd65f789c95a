// Classification trees for a binary outcome on two covariates.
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
  explicit SortedCases(std::vector<shared::LogisticRow> given);

  [[nodiscard]] double value(std::uint32_t row, std::size_t feature) const {
    return feature == 0 ? cases[row].u : cases[row].v;
  }

  std::vector<shared::LogisticRow> cases;
  std::array<std::vector<std::uint32_t>, 2> order;  // Of the cases that are fitted.
};

/// Each case's share of events in its leaf of a CART tree with the defaults of R's rpart. A weight
/// counts as that many subjects; a case without weight gets 0.
void pruned_tree(const SortedCases& cases, std::span<const double> weights, std::span<double> out);

/// A HostSlopes for that tree, with its leaves held as they are.
void pass_back_leaves(const SortedCases& cases, std::span<const double> weights,
                      std::span<const double> shares, std::span<const double> by_share,
                      std::span<double> by_weight);

/// Each case's share of the votes of 500 unpruned trees, each grown on a bootstrap sample with one
/// covariate drawn at each split.
void forest_votes(const SortedCases& cases, std::span<const double> weights, std::uint64_t seed,
                  std::uint64_t replicate, Workers& workers, std::span<double> out);

}  // namespace censtau::core
