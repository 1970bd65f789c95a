#include "core/estimators/pairs/totals.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "core/data/ranks.hpp"
#include "core/support/invariant_sum.hpp"

namespace censtau::core {
namespace {

// Up to this size, comparing every pair in a cluster is quicker than a sweep.
constexpr std::size_t kSmallCluster = 200;

/// `with` holds each subject's number of partners of some kind, and so counts each pair twice.
std::uint64_t half_count(const Buffer<double>& with, const Frequencies& frequencies) {
  std::uint64_t twice = 0;
  for (std::size_t i = 0; i < with.size(); ++i)
    twice += std::uint64_t{frequencies[i]} * static_cast<std::uint32_t>(with[i]);
  return twice / 2;
}

double half_weight(const Buffer<double>& with, std::span<const double> weights,
                   const Frequencies& frequencies = {}) {
  if (weights.empty()) return static_cast<double>(half_count(with, frequencies));
  Buffer<double> terms(with.size());
  for (std::size_t i = 0; i < with.size(); ++i) terms[i] = weights[i] * with[i];
  return invariant_sum(terms) / 2;
}

PairTotals total_pairs(const PairSums& sums, std::size_t n, std::span<const double> weights,
                       const Frequencies& frequencies = {}) {
  PairTotals totals{static_cast<double>(sums.concordant), static_cast<double>(sums.discordant),
                    static_cast<double>(n) * static_cast<double>(n - 1) / 2,
                    half_weight(sums.tied_x_with, weights, frequencies),
                    half_weight(sums.tied_y_with, weights, frequencies)};
  if (weights.empty()) return totals;
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  Buffer<double> others(n);
  for (std::size_t i = 0; i < n; ++i) others[i] = total - weights[i];
  totals.concordant = half_weight(sums.concordant_with, weights);
  totals.discordant = half_weight(sums.discordant_with, weights);
  totals.all = half_weight(others, weights);
  return totals;
}

using PairRanks = std::array<Buffer<shared::Rank>, 2>;

PairTotals compare_all(const Sample& sample, const PairRanks& ranks,
                       std::span<const std::uint32_t> members) {
  PairTotals totals;
  for (std::size_t a = 0; a < members.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      const std::uint32_t i = members[a];
      const std::uint32_t j = members[b];
      const int product =
          shared::order(ranks[0][i], ranks[0][j]) * shared::order(ranks[1][i], ranks[1][j]);
      const auto one_if = [](bool holds) { return holds ? 1.0 : 0.0; };
      totals.add({one_if(product > 0), one_if(product < 0), 1,
                  one_if(shared::tied(ranks[0][i], ranks[0][j])),
                  one_if(shared::tied(ranks[1][i], ranks[1][j]))},
                 sample.weight(i) * sample.weight(j));
    }
  }
  return totals;
}

PairTotals sweep_members(const Sample& sample, TimePair pair,
                         std::span<const std::uint32_t> members, Backend& backend) {
  const std::array times{sample.times[pair.x].subset(members),
                         sample.times[pair.y].subset(members)};
  std::vector<double> weights;
  if (!sample.weights.empty()) {
    for (const std::uint32_t i : members) weights.push_back(sample.weights[i]);
  }
  const TimePair both{0, 1};
  PairTotals totals;
  backend.pair_sums({times, {&both, 1}, weights, false}, [&](std::size_t, const PairSums& sums) {
    totals = total_pairs(sums, members.size(), weights);
  });
  return totals;
}

/// With the frequencies as its weights, a sweep finds each subject's partners in the other rows.
/// This adds those in its own row, which are never ordered, and are tied in each exact time.
PairSums with_own_rows(PairSums sums, const Sample& sample, TimePair pair) {
  for (Buffer<double>* with : {&sums.concordant_with, &sums.discordant_with, &sums.tied_x_with,
                               &sums.tied_y_with, &sums.tied_both_with})
    with->resize(sample.size, 0.0);
  for (std::size_t i = 0; i < sample.size; ++i) {
    const double others = sample.frequencies.as_weight(i) - 1;
    const bool exact_x = sample.times[pair.x].is_exact(i);
    const bool exact_y = sample.times[pair.y].is_exact(i);
    sums.tied_x_with[i] += exact_x ? others : 0;
    sums.tied_y_with[i] += exact_y ? others : 0;
    sums.tied_both_with[i] += exact_x && exact_y ? others : 0;
  }
  sums.concordant = half_count(sums.concordant_with, sample.frequencies);
  sums.discordant = half_count(sums.discordant_with, sample.frequencies);
  return sums;
}

}  // namespace

censtau_pair_counts count_pairs(const PairSums& sums, std::size_t rows,
                                const Frequencies& frequencies) {
  const std::uint64_t tied = half_count(sums.tied_x_with, frequencies) +
                             half_count(sums.tied_y_with, frequencies) -
                             half_count(sums.tied_both_with, frequencies);
  const std::uint64_t subjects = frequencies.subjects(rows);
  const std::uint64_t all = subjects * (subjects - 1) / 2;
  return {sums.concordant, sums.discordant, tied, all - sums.concordant - sums.discordant - tied};
}

void sum_sample_pairs(const Sample& sample, std::span<const TimePair> pairs, bool per_subject,
                      Backend& backend,
                      const std::function<void(std::size_t pair, censtau_pair_counts)>& record,
                      const Backend::PairConsumer& consume) {
  const auto count = [&](std::size_t p, const PairSums& sums) {
    record(p, count_pairs(sums, sample.size, sample.frequencies));
  };
  if (!sample.weights.empty()) {
    backend.pair_sums({sample.times, pairs, {}, false}, count);
    return backend.pair_sums({sample.times, pairs, sample.weights, per_subject}, consume);
  }
  const auto count_and_consume = [&](std::size_t p, const PairSums& sums) {
    count(p, sums);
    consume(p, sums);
  };
  if (sample.frequencies.empty())
    return backend.pair_sums({sample.times, pairs, {}, per_subject}, count_and_consume);
  const auto complete = [&](std::size_t p, const PairSums& across_rows) {
    count_and_consume(p, with_own_rows(across_rows, sample, pairs[p]));
  };
  if (sample.size > 1)
    return backend.pair_sums({sample.times, pairs, sample.frequencies.as_weights()}, complete);
  for (std::size_t p = 0; p < pairs.size(); ++p) complete(p, {});
}

SampleTotals::SampleTotals(const Sample& sample, TimePair pair, const PairSums& sums,
                           const Context& context)
    : sample_(sample),
      sums_(sums),
      total_weight_(sample.weights.empty()
                        ? static_cast<double>(sample.subjects())
                        : std::accumulate(sample.weights.begin(), sample.weights.end(), 0.0)),
      whole_(total_pairs(sums, sample.subjects(), sample.weights, sample.frequencies)),
      unordered_(std::max(
          0.0, whole_.all - whole_.concordant - whole_.discordant - whole_.tied_x - whole_.tied_y +
                   half_weight(sums.tied_both_with, sample.weights, sample.frequencies))) {
  if (!sample.clusters.empty() && !sums.concordant_with.empty()) total_clusters(pair, context);
}

// Adding up the members' sums counts a pair inside the cluster twice, so those pairs are subtracted
// once.
void SampleTotals::total_clusters(TimePair pair, const Context& context) {
  const PairRanks ranks{rank_times(sample_.times[pair.x]), rank_times(sample_.times[pair.y])};
  const SortedItems sorted = sort_by_key(
      sample_.size, [&](std::uint32_t i) { return std::uint64_t{sample_.clusters[i]}; });
  std::vector<std::uint32_t> subjects(sample_.size);
  std::vector<std::size_t> starts;
  for (std::size_t p = 0; p < sorted.size(); ++p) {
    subjects[p] = sorted.item(p);
    if (!sorted.repeats(p)) starts.push_back(p);
  }
  starts.push_back(sorted.size());

  by_cluster_.resize(sample_.cluster_count);
  context.workers.for_each(by_cluster_.size(), [&](std::size_t c) {
    const std::span members = std::span(subjects).subspan(starts[c], starts[c + 1] - starts[c]);
    // Weighted sums round, so they need an order that is not the caller's.
    const auto values = [&](std::uint32_t i) {
      return std::tuple(ranks[0][i].low, ranks[0][i].high, ranks[1][i].low, ranks[1][i].high,
                        sample_.weight(i));
    };
    std::sort(members.begin(), members.end(),
              [&](std::uint32_t a, std::uint32_t b) { return values(a) < values(b); });
    for (const std::uint32_t i : members) by_cluster_[c].add(of_subject(i), 1);
    by_cluster_[c].add(members.size() <= kSmallCluster
                           ? compare_all(sample_, ranks, members)
                           : sweep_members(sample_, pair, members, context.backend),
                       -1);
  });
}

void total_pairs(const Sample& sample, std::span<const TimePair> pairs, const Context& context,
                 std::span<PairSums> sums, std::span<std::optional<SampleTotals>> totals,
                 std::span<censtau_pair_counts> counts) {
  sum_sample_pairs(
      sample, pairs, true, context.backend,
      [&](std::size_t p, censtau_pair_counts of_pair) { counts[p] = of_pair; },
      [&](std::size_t p, const PairSums& pair_sums) {
        sums[p] = pair_sums;
        totals[p].emplace(sample, pairs[p], sums[p], context);
      });
}

}  // namespace censtau::core
