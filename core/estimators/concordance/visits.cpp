#include "core/estimators/concordance/visits.hpp"

#include <algorithm>
#include <cmath>

#include "core/data/key_sort.hpp"
#include "core/estimators/concordance/inference.hpp"
#include "core/estimators/npmle/interval_scores.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core::concordance {
namespace {

/// Returns each subject's weight times its mid-rank, less the mean of those in its stratum.
std::vector<double> centred_ranks(const Sample& sample, const RiskSets& risk,
                                  const std::function<double(std::uint32_t)>& score_of) {
  const SortedItems sorted =
      sort_by_key(sample.size, [&](std::uint32_t i) { return ordered_key(score_of(i)); });
  std::vector<double> ranks(sample.size);
  for (std::size_t begin = 0, end = 1; begin < sample.size; begin = end++) {
    while (end < sample.size && sorted.repeats(end)) ++end;
    for (std::size_t p = begin; p < end; ++p)
      ranks[sorted.item(p)] = static_cast<double>(begin + end) / 2;
  }
  std::vector<double> sums(risk.stratum_starts.size());
  std::vector<double> weights(sums.size());
  for (std::size_t i = 0; i < sample.size; ++i) {
    sums[risk.stratum_of(i)] += sample.weight(i) * ranks[i];
    weights[risk.stratum_of(i)] += sample.weight(i);
  }
  for (std::size_t i = 0; i < sample.size; ++i)
    ranks[i] =
        sample.weight(i) * (ranks[i] - sums[risk.stratum_of(i)] / weights[risk.stratum_of(i)]);
  return ranks;
}

struct RankSum {
  double sum;
  double se;
};

/// As in the index's own test, the variance is the larger of the sandwich and the permutations'.
RankSum rank_sum(std::span<const double> ranks, std::span<const double> scores,
                 const Sample& sample) {
  const auto n = static_cast<double>(sample.size);
  Buffer<double> terms(sample.size);
  double sum = 0;
  double squared_ranks = 0;
  double squared_scores = 0;
  for (std::size_t i = 0; i < sample.size; ++i) {
    sum += terms[i] = ranks[i] * scores[i];
    squared_ranks += ranks[i] * ranks[i];
    squared_scores += scores[i] * scores[i];
  }
  for (double& term : terms) term -= sum / n;
  double sandwich = 0;
  for (const double term : by_unit(std::move(terms), sample)) sandwich += term * term;
  return {sum, std::sqrt(std::max(sandwich, squared_ranks * squared_scores / (n - 1)))};
}

}  // namespace

VisitCheck::VisitCheck(const Sample& sample, const RiskSets& risk, const Context& context)
    : sample_(sample),
      risk_(risk),
      gehan_(gehan_scores(sample.times[0], sample.weights.empty()
                                               ? std::vector<double>(sample.size, 1)
                                               : sample.weights)),
      wilcoxon_(legendre_scores(interval_probabilities(sample.times[0], sample.weights, context), 1)
                    .front()),
      remainder_(gehan_) {
  double products = 0;
  double squares = 0;
  for (std::size_t i = 0; i < sample.size; ++i) {
    products += sample.weight(i) * gehan_[i] * wilcoxon_[i];
    squares += sample.weight(i) * wilcoxon_[i] * wilcoxon_[i];
  }
  for (std::size_t i = 0; i < sample.size && squares > 0; ++i)
    remainder_[i] -= products / squares * wilcoxon_[i];
}

VisitCheck::Verdict VisitCheck::judge(const std::function<double(std::uint32_t)>& score_of) const {
  // The bias must be clear of chance, and large beside the error. It must also be large beside the
  // estimate, since a true effect leaves a few percent of itself in the remainder.
  constexpr double kClear = 2.5;
  constexpr double kShareOfError = 0.5;
  constexpr double kShareOfEstimate = 0.15;
  const std::vector<double> ranks = centred_ranks(sample_, risk_, score_of);
  const RankSum valid = rank_sum(ranks, wilcoxon_, sample_);
  const RankSum whole = rank_sum(ranks, gehan_, sample_);
  const RankSum bias = rank_sum(ranks, remainder_, sample_);
  return {valid.se > 0 ? two_sided_p(valid.sum / valid.se, kInfinity) : 1,
          std::abs(bias.sum) > std::max({kClear * bias.se, kShareOfError * whole.se,
                                         kShareOfEstimate * std::abs(whole.sum)})};
}

}  // namespace censtau::core::concordance
