#include "core/npmle/interval_scores.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/data/ranks.hpp"
#include "core/npmle/npmle.hpp"

namespace censtau::core {
namespace {

/// In a large sample each end goes to the nearest of 300 ranks, which bounds the NPMLE's size.
Buffer<shared::Rank> coarse_ranks(const Times& time) {
  constexpr std::size_t kManySubjects = 5000;
  constexpr double kLevels = 300;
  Buffer<shared::Rank> ranks = rank_times(time);
  if (ranks.size() <= kManySubjects) return ranks;
  const double top = std::ranges::max(ranks, {}, &shared::Rank::high).high;
  // Each distinct end takes two ranks.
  if (top <= 2 * kLevels) return ranks;
  const auto level = [&](std::uint32_t rank) {
    return static_cast<std::uint32_t>(std::lround(kLevels * rank / top));
  };
  for (shared::Rank& rank : ranks)
    rank = {level(rank.low), std::max(level(rank.low) + 1, level(rank.high)) - 1};
  return ranks;
}

/// The integral of P_k from -1 to x is (P_(k+1)(x) - P_(k-1)(x)) / (2k + 1).
double legendre_integral(std::size_t degree, double x) {
  double before = 0;
  double at = 1;
  double after = x;
  for (std::size_t d = 1; d <= degree; ++d) {
    const auto k = static_cast<double>(d);
    before = at;
    at = after;
    after = ((2 * k + 1) * x * at - k * before) / (k + 1);
  }
  return (after - before) / (2 * static_cast<double>(degree) + 1);
}

}  // namespace

double legendre_score(std::size_t order, double low, double high) {
  constexpr double kNarrowest = 1e-7;
  if (high - low < kNarrowest) high = low + kNarrowest;
  return (legendre_integral(order, 2 * high - 1) - legendre_integral(order, 2 * low - 1)) /
         (2 * (high - low));
}

std::vector<Bounds> interval_probabilities(const Times& time, std::span<const double> weights,
                                           const Context& context) {
  const Rows rows(Sample(time, weights), coarse_ranks(time),
                  Buffer<shared::Rank>(time.size(), {0, 0}));
  const Npmle fit(rows, context);
  std::vector<double> cumulative(fit.masses().size() + 1, 0.0);
  std::partial_sum(fit.masses().begin(), fit.masses().end(), cumulative.begin() + 1);
  const Incidence incidence = fit.incidence();
  std::vector<Bounds> probabilities(time.size());
  for (std::size_t r = 0; r < rows.size(); ++r) {
    for (std::size_t m = rows.starts[r]; m < rows.starts[r + 1]; ++m) {
      probabilities[rows.subjects[m]] = {cumulative[incidence.runs(r).front().begin],
                                         cumulative[incidence.runs(r).back().end]};
    }
  }
  return probabilities;
}

std::vector<std::vector<double>> legendre_scores(std::span<const Bounds> probabilities,
                                                 std::size_t orders) {
  std::vector<std::vector<double>> scores(orders);
  for (std::size_t k = 0; k < orders; ++k) {
    for (const auto [low, high] : probabilities)
      scores[k].push_back(legendre_score(k + 1, low, high));
  }
  return scores;
}

std::vector<double> logrank_scores(std::span<const Bounds> probabilities) {
  const auto s_log_s = [](double survival) {
    return survival > 0 ? survival * std::log(survival) : 0;
  };
  std::vector<double> scores;
  for (const auto [low, high] : probabilities)
    scores.push_back(high > low ? (s_log_s(1 - low) - s_log_s(1 - high)) / (high - low) : 0);
  return scores;
}

}  // namespace censtau::core
