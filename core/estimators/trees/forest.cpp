#include <algorithm>
#include <cmath>

#include "core/estimators/trees/partition.hpp"
#include "core/support/random.hpp"

namespace censtau::core {
namespace {

constexpr std::size_t kTrees = 500;
constexpr std::size_t kTreesPerTask = 125;

class Forester {
 public:
  Forester(const SortedCases& cases, std::span<const double> weights)
      : counted_(weights.size()), partition_(cases, weights, counted_) {
    // One ticket a subject, or the part of one that its sampling weight comes to.
    double owed = 0.5;
    for (const std::uint32_t row : cases.order[0]) {
      for (owed += weights[row]; owed >= 1; owed -= 1) tickets_.push_back(row);
    }
  }

  void vote(RandomStream random, std::vector<std::uint32_t>& votes) {
    std::fill(counted_.begin(), counted_.end(), 0.0);
    const auto count = static_cast<std::uint32_t>(tickets_.size());
    for (std::uint32_t draw = 0; draw < count; ++draw) ++counted_[tickets_[random.below(count)]];
    for (waiting_ = {partition_.root()}; !waiting_.empty();) {
      const Partition::Node node = waiting_.back();
      waiting_.pop_back();
      const auto split =
          node.risk() > 0 ? partition_.best_split(node, random.below(2), 1) : std::nullopt;
      if (split) {
        partition_.apply(*split);
        waiting_.insert(waiting_.end(), {split->low, split->high});
        continue;
      }
      const double lead = 2 * node.events - node.weight;
      if (lead < 0 || (lead == 0 && random.below(2) == 0)) continue;
      for (const std::uint32_t row : partition_.members(node)) ++votes[row];
    }
  }

 private:
  std::vector<double> counted_;
  Partition partition_;
  std::vector<std::uint32_t> tickets_;
  std::vector<Partition::Node> waiting_;
};

}  // namespace

void forest_votes(const SortedCases& cases, std::span<const double> weights, std::uint64_t seed,
                  std::uint64_t replicate, Workers& workers, std::span<double> out) {
  std::vector<std::vector<std::uint32_t>> votes(kTrees / kTreesPerTask);
  workers.for_each(votes.size(), [&](std::size_t task) {
    Forester forester(cases, weights);
    votes[task].resize(out.size());
    for (std::size_t tree = task * kTreesPerTask; tree < (task + 1) * kTreesPerTask; ++tree) {
      workers.poll();
      forester.vote(RandomStream(seed, shared::Purpose::kForest, replicate, tree), votes[task]);
    }
  });
  for (std::size_t row = 0; row < out.size(); ++row) {
    std::uint32_t total = 0;
    for (const auto& some : votes) total += some[row];
    out[row] = static_cast<double>(total) / kTrees;
  }
}

}  // namespace censtau::core
