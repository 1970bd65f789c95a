#include "cpu/pair_sums.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "core/data/key_sort.hpp"
#include "cpu/sorted_time.hpp"
#include "cpu/sweep.hpp"

namespace censtau::cpu {
namespace {

using core::Buffer;
using core::kWorthThreads;
using core::PairSums;

void for_each(core::Workers& workers, std::size_t subjects, std::size_t count,
              const core::Workers::Task& task) {
  if (subjects >= kWorthThreads) return workers.for_each(count, task);
  for (std::size_t i = 0; i < count; ++i) task(i);
}

/// Gives each subject of one group of ties the total weight of the others in the group.
template <class SubjectAt>
void share_tie(std::size_t begin, std::size_t end, SubjectAt subject_at,
               std::span<const double> weights, Buffer<double>& tied_with) {
  const auto weight = [&](std::size_t p) { return weights.empty() ? 1 : weights[subject_at(p)]; };
  double total = 0;
  for (std::size_t p = begin; p < end; ++p) total += weight(p);
  for (std::size_t p = begin; p < end; ++p) tied_with[subject_at(p)] = total - weight(p);
}

Buffer<double> tied_with(const SortedTime& time, std::span<const double> weights) {
  Buffer<double> tied(time.tied().empty() ? 0 : time.size(), 0.0);
  std::size_t begin = 0;
  for (const std::size_t end : time.tie_ends()) {
    share_tie(
        begin, end, [&](std::size_t p) { return time.tied()[p]; }, weights, tied);
    begin = end;
  }
  return tied;
}

/// Finds the ties in both times by sorting each group of ties in x by its exact values of y.
Buffer<double> tied_in_both(const SortedTime& x, const core::Times& y,
                            std::span<const double> weights) {
  Buffer<double> tied(x.size(), 0.0);
  std::vector<std::uint32_t> exact;
  std::size_t begin = 0;
  for (const std::size_t end : x.tie_ends()) {
    exact.clear();
    std::copy_if(x.tied().data() + begin, x.tied().data() + end, std::back_inserter(exact),
                 [&](std::uint32_t subject) { return y.is_exact(subject); });
    begin = end;
    if (exact.size() < 2) continue;
    const core::SortedItems by_y = core::sort_by_key(
        exact.size(), [&](std::uint32_t i) { return core::ordered_key(y.left()[exact[i]]); });
    for (std::size_t first = 0, last = 0; first < by_y.size(); first = last) {
      while (++last < by_y.size() && by_y.repeats(last)) {
      }
      share_tie(
          first, last, [&](std::size_t p) { return exact[by_y.item(p)]; }, weights, tied);
    }
  }
  return tied;
}

class PairJob {
 public:
  PairJob(const SortedTime& x, const SortedTime& y, core::Workers& workers, censtau_simd simd)
      : x_(x), y_(y), n_(x.size()), workers_(workers), simd_(simd) {}

  // Each pair is met once going forward. The later half first replays the earlier one's insertions,
  // so it is given fewer steps.
  void count_totals(PairSums& sums) const {
    const bool split = n_ >= kWorthThreads && workers_.threads() > 1;
    const std::array<std::size_t, 3> cuts{0, split ? n_ / 3 * 2 : n_, n_};
    std::array<ConcordanceSums<std::uint64_t>, 2> pass_sums{};
    for_each(workers_, n_, split ? 2 : 1, [&](std::size_t piece) {
      pass_sums[piece] = count_pass(simd_, {x_, y_, true, cuts[piece], cuts[piece + 1]}, nullptr);
    });
    sums.concordant = pass_sums[0].concordant + pass_sums[1].concordant;
    sums.discordant = pass_sums[0].discordant + pass_sums[1].discordant;
  }

  void count_by_subject(PairSums& sums) const {
    both_ways<std::uint32_t>(
        sums, [&](const Pass& pass, ConcordanceSums<std::uint32_t>* by_subject) {
          const ConcordanceSums<std::uint64_t> pass_sums = count_pass(simd_, pass, by_subject);
          if (!pass.forward) return;
          sums.concordant = pass_sums.concordant;
          sums.discordant = pass_sums.discordant;
        });
  }

  // Without ties or censoring, each half of the order of x is counted from its own end. Every pair
  // that is not concordant is discordant.
  void count_permutation(PairSums& sums, bool per_subject) const {
    sums.concordant_with.resize(per_subject ? n_ : 0);
    double* const by_subject = per_subject ? sums.concordant_with.data() : nullptr;
    std::array<std::uint64_t, 2> partners{};
    for_each(workers_, n_, 2, [&](std::size_t half) {
      partners[half] = count_partners(simd_, {x_, y_, half == 0, 0, (n_ + half) / 2}, by_subject);
    });
    sums.concordant = (partners[0] + partners[1]) / 2;
    sums.discordant = std::uint64_t{n_} * (n_ - 1) / 2 - sums.concordant;
    sums.discordant_with.resize(sums.concordant_with.size());
    const auto others = static_cast<double>(n_ - 1);
    std::ranges::transform(sums.concordant_with, sums.discordant_with.begin(),
                           [others](double concordant) { return others - concordant; });
  }

  void weigh_by_subject(std::span<const double> weights, PairSums& sums) const {
    both_ways<double>(sums, [&](const Pass& pass, ConcordanceSums<double>* by_subject) {
      weigh_pass(pass, weights, by_subject);
    });
  }

 private:
  /// Adds each subject's sums from the forward and the backward pass.
  template <class Mass, class TakePass>
  void both_ways(PairSums& sums, TakePass take_pass) const {
    std::array<Buffer<ConcordanceSums<Mass>>, 2> pass_sums;
    for_each(workers_, n_, 2, [&](std::size_t direction) {
      pass_sums[direction].resize(n_);
      take_pass(Pass{x_, y_, direction == 0, 0, n_}, pass_sums[direction].data());
    });
    for_each(workers_, n_, 2, [&](std::size_t side) {
      Buffer<double>& by_subject_total = side == 0 ? sums.concordant_with : sums.discordant_with;
      const auto field =
          side == 0 ? &ConcordanceSums<Mass>::concordant : &ConcordanceSums<Mass>::discordant;
      by_subject_total.resize(n_);
      for (std::size_t i = 0; i < n_; ++i)
        by_subject_total[i] = pass_sums[0][i].*field + pass_sums[1][i].*field;
    });
  }

  const SortedTime& x_;
  const SortedTime& y_;
  std::size_t n_;
  core::Workers& workers_;
  censtau_simd simd_;
};

}  // namespace

void sum_pairs(const core::PairBatch& batch, const core::Backend::PairConsumer& consume,
               core::Workers& workers, censtau_simd simd) {
  if (batch.pairs.empty()) return;
  const std::size_t n = batch.times.front().size();
  std::vector<SortedTime> sorted(batch.times.size());
  std::vector<bool> is_y(sorted.size());
  for (const core::TimePair pair : batch.pairs) is_y[pair.y] = true;
  for_each(workers, n, sorted.size(),
           [&](std::size_t t) { sorted[t] = SortedTime(batch.times[t], is_y[t]); });

  workers.for_each(batch.pairs.size(), [&](std::size_t p) {
    const SortedTime& x = sorted[batch.pairs[p].x];
    const SortedTime& y = sorted[batch.pairs[p].y];
    const PairJob job(x, y, workers, simd);
    PairSums sums;
    if (!batch.weights.empty()) {
      job.weigh_by_subject(batch.weights, sums);
    } else if (x.distinct() && y.distinct()) {
      job.count_permutation(sums, batch.per_subject);
    } else if (batch.per_subject) {
      job.count_by_subject(sums);
    } else {
      job.count_totals(sums);
    }
    if (batch.ties && (!x.tied().empty() || !y.tied().empty())) {
      for_each(workers, n, 2, [&](std::size_t part) {
        if (part == 1) {
          sums.tied_x_with = tied_with(x, batch.weights);
          sums.tied_y_with = tied_with(y, batch.weights);
        } else if (!x.tied().empty() && !y.tied().empty()) {
          sums.tied_both_with = tied_in_both(x, batch.times[batch.pairs[p].y], batch.weights);
        }
      });
    }
    // The jackknife that follows needs memory of its own.
    if (batch.pairs.size() == 1) sorted.clear();
    consume(p, sums);
  });
}

}  // namespace censtau::cpu
