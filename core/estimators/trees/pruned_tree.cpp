#include <algorithm>
#include <map>

#include "core/estimators/trees/partition.hpp"

namespace censtau::core {
namespace {

/// Grows a tree and prunes it by cost-complexity in one descent. A branch stays if it saves more
/// than alpha = cp * (the root's risk) of misclassified weight for each of its splits.
class PrunedTree {
 public:
  PrunedTree(const SortedCases& cases, std::span<const double> weights, std::span<double> shares)
      : partition_(cases, weights, weights), shares_(shares) {
    const Partition::Node root = partition_.root();
    alpha_ = kComplexity * root.risk();
    grow(root, root.risk(), 0);
  }

 private:
  // These are rpart's defaults for cp, minsplit, minbucket and maxdepth.
  static constexpr double kComplexity = 0.01;
  static constexpr double kMinSplit = 20;
  static constexpr double kMinBucket = 7;
  static constexpr int kMaxDepth = 30;

  struct Branch {
    double risk;
    int splits;
    /// The risk saved for each split, which is the alpha at which the branch would collapse.
    double saving;
  };

  Branch make_leaf(const Partition::Node& node, double saving) {
    for (const std::uint32_t row : partition_.members(node)) {
      shares_[row] = std::clamp(node.events / node.weight, 0.0, 1.0);
    }
    return {node.risk(), 0, saving};
  }

  // `ceiling` bounds what a split here can be worth, given the splits above that lead to it.
  Branch grow(const Partition::Node& node, double ceiling, int depth) {
    const double most_saving = std::min(node.risk(), ceiling);
    if (node.weight < kMinSplit || most_saving <= alpha_ || depth == kMaxDepth) {
      return make_leaf(node, alpha_);
    }
    std::optional<Partition::Split> split = partition_.best_split(node, 0, kMinBucket);
    const std::optional<Partition::Split> other = partition_.best_split(node, 1, kMinBucket);
    if (other && (!split || other->gain > split->gain)) split = other;
    if (!split || split->gain <= 0) return make_leaf(node, alpha_);
    partition_.apply(*split);

    // The side with the lower event rate goes first, and what it saves tightens the other's
    // ceiling.
    std::array sides{split->low, split->high};
    if (sides[0].events * sides[1].weight > sides[1].events * sides[0].weight) {
      std::swap(sides[0], sides[1]);
    }
    std::array<Branch, 2> children{grow(sides[0], most_saving - alpha_, depth + 1)};
    const double at_best = std::max((node.risk() - children[0].risk) / (children[0].splits + 1),
                                    node.risk() - sides[0].risk());
    children[1] = grow(sides[1], std::min(at_best, ceiling) - alpha_, depth + 1);

    // A child that would collapse before this node does not count towards its worth.
    const auto saving = [&] {
      return (node.risk() - (children[0].risk + children[1].risk)) /
             (children[0].splits + children[1].splits + 1);
    };
    const std::size_t weaker = children[1].saving > children[0].saving ? 0 : 1;
    for (const std::size_t side : {weaker, 1 - weaker}) {
      if (saving() <= children[side].saving) break;
      children[side] = {sides[side].risk(), 0, 0};
    }
    if (saving() <= alpha_) return make_leaf(node, saving());
    return {children[0].risk + children[1].risk, children[0].splits + children[1].splits + 1,
            saving()};
  }

  Partition partition_;
  std::span<double> shares_;
  double alpha_;
};

}  // namespace

void pruned_tree(const SortedCases& cases, std::span<const double> weights,
                 std::span<double> shares) {
  std::fill(shares.begin(), shares.end(), 0.0);
  const PrunedTree grown(cases, weights, shares);
}

// A leaf's share is sum(w y) / sum(w), whose derivative with respect to a case's weight is (y -
// share) / sum(w). Leaves are told apart by their shares. Pure leaves may have the same share, but
// their derivatives are 0.
void add_leaf_adjoints(const SortedCases& cases, std::span<const double> weights,
                       std::span<const double> shares, std::span<const double> d_shares,
                       std::span<double> d_weights) {
  struct Leaf {
    double weight = 0;
    double adjoint = 0;
  };
  std::map<double, Leaf> leaves;
  for (const std::uint32_t row : cases.order[0]) {
    Leaf& leaf = leaves[shares[row]];
    leaf.weight += weights[row];
    leaf.adjoint += d_shares[row];
  }
  for (const std::uint32_t row : cases.order[0]) {
    const Leaf& leaf = leaves[shares[row]];
    d_weights[row] += (cases.cases[row].outcome - shares[row]) * leaf.adjoint / leaf.weight;
  }
}

}  // namespace censtau::core
