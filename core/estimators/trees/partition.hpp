#pragma once

#include <optional>

#include "core/estimators/trees/classifiers.hpp"

namespace censtau::core {

/// Cases being divided into a tree's nodes. A node is a range, the same in both sorted orders.
class Partition {
 public:
  struct Node {
    std::size_t begin;
    std::size_t end;
    double weight;
    double events;

    /// The weight that the node's majority class gets wrong.
    [[nodiscard]] double risk() const { return std::min(events, weight - events); }
  };

  struct Split {
    std::size_t feature;
    Node low;
    Node high;
    double gain;  // The fall in weighted Gini impurity, times half the node's weight.
  };

  /// Holds the cases whose `present` weight is positive. Only the `counted` weights, which may
  /// change between trees, decide the splits. The other cases are out of bag, and are only sent to
  /// their leaves.
  Partition(const SortedCases& cases, std::span<const double> present,
            std::span<const double> counted);

  /// Starts a new tree.
  Node root();
  /// The split on this covariate with the largest gain, among those that leave `least_weight` on
  /// each side. Equal values stay together, and of equal gains the lowest cut wins.
  [[nodiscard]] std::optional<Split> best_split(const Node& node, std::size_t feature,
                                                double least_weight) const;
  /// Reorders the other covariate's cases stably, so that each child is a range in both orders.
  void apply(const Split& split);
  [[nodiscard]] std::span<const std::uint32_t> members(const Node& node) const {
    return std::span(order_[0]).subspan(node.begin, node.end - node.begin);
  }

 private:
  const SortedCases& cases_;
  std::span<const double> counted_;
  std::array<std::vector<std::uint32_t>, 2> present_;
  std::array<std::vector<std::uint32_t>, 2> order_;
  std::vector<std::uint8_t> goes_low_;
  std::vector<std::uint32_t> scratch_;
};

}  // namespace censtau::core
