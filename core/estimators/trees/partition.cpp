#include "core/estimators/trees/partition.hpp"

#include <algorithm>

namespace censtau::core {

SortedCases::SortedCases(std::vector<shared::LogisticRow> rows) : cases(std::move(rows)) {
  for (std::size_t feature = 0; feature < 2; ++feature) {
    for (std::uint32_t row = 0; row < cases.size(); ++row) {
      if (cases[row].outcome >= 0) order[feature].push_back(row);
    }
    std::stable_sort(order[feature].begin(), order[feature].end(),
                     [&](auto a, auto b) { return value(a, feature) < value(b, feature); });
  }
}

Partition::Partition(const SortedCases& cases, std::span<const double> present,
                     std::span<const double> counted)
    : cases_(cases), counted_(counted), present_(cases.order), goes_low_(present.size()) {
  for (auto& order : present_) std::erase_if(order, [&](auto row) { return present[row] <= 0; });
  scratch_.resize(present_[0].size());
}

Partition::Node Partition::root() {
  order_ = present_;
  Node node{0, order_[0].size(), 0, 0};
  for (const std::uint32_t row : order_[0]) {
    node.weight += counted_[row];
    node.events += counted_[row] * cases_.cases[row].outcome;
  }
  return node;
}

std::optional<Partition::Split> Partition::best_split(const Node& node, std::size_t feature,
                                                      double least_weight) const {
  const std::vector<std::uint32_t>& order = order_[feature];
  std::optional<Split> best;
  double cut = 0;
  double last_value = 0;
  Node low{node.begin, node.begin, 0, 0};
  for (std::size_t p = node.begin; p < node.end && node.weight - low.weight >= least_weight; ++p) {
    const std::uint32_t row = order[p];
    if (counted_[row] == 0) continue;
    const double value = cases_.value(row, feature);
    if (low.weight >= least_weight && value > last_value) {
      // With weights L and H and event rates pL and pH on the two sides, the weighted Gini impurity
      // falls by 2 L H (pL - pH)^2 / (L + H), and excess = L H (pL - pH).
      const double excess = low.events * node.weight - node.events * low.weight;
      const double gain = excess * excess / (low.weight * (node.weight - low.weight));
      if (!best || gain > best->gain) {
        best = {
            feature, low, {0, node.end, node.weight - low.weight, node.events - low.events}, gain};
        cut = last_value / 2 + value / 2;
      }
    }
    low = {node.begin, p + 1, low.weight + counted_[row],
           low.events + counted_[row] * cases_.cases[row].outcome};
    last_value = value;
  }
  if (!best) return best;
  // Out-of-bag cases between the two sides are divided at the midpoint.
  while (counted_[order[best->low.end]] == 0 &&
         cases_.value(order[best->low.end], feature) <= cut) {
    ++best->low.end;
  }
  best->high.begin = best->low.end;
  return best;
}

void Partition::apply(const Split& split) {
  for (std::size_t p = split.low.begin; p < split.high.end; ++p) {
    goes_low_[order_[split.feature][p]] = p < split.low.end ? 1 : 0;
  }
  std::vector<std::uint32_t>& other = order_[1 - split.feature];
  std::size_t low = split.low.begin;
  std::size_t high = 0;
  for (std::size_t p = split.low.begin; p < split.high.end; ++p) {
    const std::uint32_t row = other[p];
    other[low] = scratch_[high] = row;
    low += goes_low_[row];
    high += 1U - goes_low_[row];
  }
  std::copy_n(scratch_.begin(), high, other.data() + low);
}

}  // namespace censtau::core
