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
    double gain;  // In Gini's index.
  };

  /// Holds the cases with `present` weight. Only `counted` weight, which may change between trees,
  /// decides the splits; the other cases ride along to find their leaves.
  Partition(const SortedCases& cases, std::span<const double> present,
            std::span<const double> counted);

  /// Starts a new tree.
  Node root();
  [[nodiscard]] std::optional<Split> best_split(const Node& node, std::size_t feature,
                                                double least_weight) const;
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
