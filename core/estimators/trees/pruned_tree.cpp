#include <algorithm>
#include <map>

#include "core/estimators/trees/partition.hpp"

namespace censtau::core {
namespace {

/// Grows and prunes in one descent. A branch stays if it saves more than `price_` of misclassified
/// weight for each of its splits.
class PrunedTree {
 public:
  PrunedTree(const SortedCases& cases, std::span<const double> weights, std::span<double> out)
      : partition_(cases, weights, weights), out_(out) {
    const Partition::Node root = partition_.root();
    price_ = kComplexity * root.risk();
    grow(root, root.risk(), 0);
  }

 private:
  static constexpr double kComplexity = 0.01;
  static constexpr double kLeastToSplit = 20;
  static constexpr double kLeastInLeaf = 7;
  static constexpr int kDeepest = 30;

  struct Branch {
    double risk;
    int splits;
    double saving;  // A split, at the price that would collapse it.
  };

  Branch make_leaf(const Partition::Node& node, double saving) {
    for (const std::uint32_t row : partition_.members(node)) {
      out_[row] = std::clamp(node.events / node.weight, 0.0, 1.0);
    }
    return {node.risk(), 0, saving};
  }

  // `ceiling` bounds what a split here can be worth, given the splits above that lead to it.
  Branch grow(const Partition::Node& node, double ceiling, int depth) {
    const double hope = std::min(node.risk(), ceiling);
    if (node.weight < kLeastToSplit || hope <= price_ || depth == kDeepest) {
      return make_leaf(node, price_);
    }
    std::optional<Partition::Split> split = partition_.best_split(node, 0, kLeastInLeaf);
    const std::optional<Partition::Split> other = partition_.best_split(node, 1, kLeastInLeaf);
    if (other && (!split || other->gain > split->gain)) split = other;
    if (!split || split->gain <= 0) return make_leaf(node, price_);
    partition_.apply(*split);

    // The side with fewer events goes first, and what it saves tightens the other's ceiling.
    std::array sides{split->low, split->high};
    if (sides[0].events * sides[1].weight > sides[1].events * sides[0].weight) {
      std::swap(sides[0], sides[1]);
    }
    std::array<Branch, 2> below{grow(sides[0], hope - price_, depth + 1)};
    const double at_best = std::max((node.risk() - below[0].risk) / (below[0].splits + 1),
                                    node.risk() - sides[0].risk());
    below[1] = grow(sides[1], std::min(at_best, ceiling) - price_, depth + 1);

    // A child that would collapse before this node does not count towards its worth.
    const auto saving = [&] {
      return (node.risk() - (below[0].risk + below[1].risk)) /
             (below[0].splits + below[1].splits + 1);
    };
    const std::size_t weaker = below[1].saving > below[0].saving ? 0 : 1;
    for (const std::size_t side : {weaker, 1 - weaker}) {
      if (saving() <= below[side].saving) break;
      below[side] = {sides[side].risk(), 0, 0};
    }
    if (saving() <= price_) return make_leaf(node, saving());
    return {below[0].risk + below[1].risk, below[0].splits + below[1].splits + 1, saving()};
  }

  Partition partition_;
  std::span<double> out_;
  double price_;
};

}  // namespace

void pruned_tree(const SortedCases& cases, std::span<const double> weights, std::span<double> out) {
  std::fill(out.begin(), out.end(), 0.0);
  const PrunedTree grown(cases, weights, out);
}

// A leaf is known by its share. Pure leaves may have the same, and no case in them moves it.
void pass_back_leaves(const SortedCases& cases, std::span<const double> weights,
                      std::span<const double> shares, std::span<const double> by_share,
                      std::span<double> by_weight) {
  struct Leaf {
    double weight = 0;
    double slope = 0;
  };
  std::map<double, Leaf> leaves;
  for (const std::uint32_t row : cases.order[0]) {
    Leaf& leaf = leaves[shares[row]];
    leaf.weight += weights[row];
    leaf.slope += by_share[row];
  }
  for (const std::uint32_t row : cases.order[0]) {
    const Leaf& leaf = leaves[shares[row]];
    by_weight[row] += (cases.cases[row].outcome - shares[row]) * leaf.slope / leaf.weight;
  }
}

}  // namespace censtau::core
