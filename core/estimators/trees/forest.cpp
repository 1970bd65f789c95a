#include <algorithm>
#include <cmath>

#include "core/estimators/trees/partition.hpp"
#include "core/support/random.hpp"

namespace censtau::core {
namespace {

constexpr std::size_t kTrees = 500;
constexpr std::size_t kTreesPerTask = 125;

class TreeGrower {
 public:
  TreeGrower(const SortedCases& cases, std::span<const double> weights)
      : in_bag_(weights.size()), partition_(cases, weights, in_bag_) {
    // The bootstrap draws from a list with one entry for each unit of weight. Fractional weights
    // are rounded systematically, by carrying the remainder to the next row.
    double remainder = 0.5;
    for (const std::uint32_t row : cases.order[0]) {
      for (remainder += weights[row]; remainder >= 1; remainder -= 1)
        sampling_frame_.push_back(row);
    }
  }

  /// Grows one tree on a bootstrap sample, and adds a vote for each case whose leaf has a majority
  /// of events. A tied leaf is decided at random.
  void vote(RandomStream random, std::vector<std::uint32_t>& votes) {
    std::fill(in_bag_.begin(), in_bag_.end(), 0.0);
    const auto count = static_cast<std::uint32_t>(sampling_frame_.size());
    for (std::uint32_t draw = 0; draw < count; ++draw)
      ++in_bag_[sampling_frame_[random.below(count)]];
    for (open_nodes_ = {partition_.root()}; !open_nodes_.empty();) {
      const Partition::Node node = open_nodes_.back();
      open_nodes_.pop_back();
      const auto split =
          node.risk() > 0 ? partition_.best_split(node, random.below(2), 1) : std::nullopt;
      if (split) {
        partition_.apply(*split);
        open_nodes_.insert(open_nodes_.end(), {split->low, split->high});
        continue;
      }
      const double margin = 2 * node.events - node.weight;
      if (margin < 0 || (margin == 0 && random.below(2) == 0)) continue;
      for (const std::uint32_t row : partition_.members(node)) ++votes[row];
    }
  }

 private:
  std::vector<double> in_bag_;
  Partition partition_;
  std::vector<std::uint32_t> sampling_frame_;
  std::vector<Partition::Node> open_nodes_;
};

}  // namespace

void forest_votes(const SortedCases& cases, std::span<const double> weights, std::uint64_t seed,
                  std::uint64_t replicate, Workers& workers, std::span<double> shares) {
  std::vector<std::vector<std::uint32_t>> votes(kTrees / kTreesPerTask);
  workers.for_each(votes.size(), [&](std::size_t task) {
    TreeGrower grower(cases, weights);
    votes[task].resize(shares.size());
    for (std::size_t tree = task * kTreesPerTask; tree < (task + 1) * kTreesPerTask; ++tree) {
      workers.poll();
      grower.vote(RandomStream(seed, shared::Purpose::kForest, replicate, tree), votes[task]);
    }
  });
  for (std::size_t row = 0; row < shares.size(); ++row) {
    std::uint32_t total = 0;
    for (const auto& task_votes : votes) total += task_votes[row];
    shares[row] = static_cast<double>(total) / kTrees;
  }
}

}  // namespace censtau::core
