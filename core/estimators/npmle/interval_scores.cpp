#include "core/estimators/npmle/interval_scores.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/data/ranks.hpp"
#include "core/estimators/npmle/npmle.hpp"

namespace censtau::core {
namespace {

constexpr std::size_t kMostToFitExactly = 5000;
constexpr std::uint32_t kLevels = 300;

/// Rounds each end's rank to the nearest of kLevels levels, unless there are fewer distinct ends
/// than that. No rank in the result is above 2 kLevels.
Buffer<shared::Rank> coarsened(Buffer<shared::Rank> ranks) {
  const double top = std::ranges::max(ranks, {}, &shared::Rank::high).high;
  // Each distinct end takes two ranks.
  if (top <= 2 * kLevels) return ranks;
  const auto level = [scale = kLevels / top](std::uint32_t rank) {
    return static_cast<std::uint32_t>(std::rint(scale * rank));
  };
  for (shared::Rank& rank : ranks)
    rank = {level(rank.low), std::max(level(rank.low) + 1, level(rank.high)) - 1};
  return ranks;
}

/// The integral of P_k from -1 to x is (P_(k+1)(x) - P_(k-1)(x)) / (2k + 1).
double legendre_integral(std::size_t degree, double x) {
  double p_previous = 0;
  double p_current = 1;
  double p_next = x;
  for (std::size_t d = 1; d <= degree; ++d) {
    const auto k = static_cast<double>(d);
    p_previous = p_current;
    p_current = p_next;
    p_next = ((2 * k + 1) * x * p_current - k * p_previous) / (k + 1);
  }
  return (p_next - p_previous) / (2 * static_cast<double>(degree) + 1);
}

std::vector<Bounds> fitted_probabilities(const Times& time, std::span<const double> weights,
                                         const Context& context) {
  const Rows rows(Sample(time, weights), rank_times(time),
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

}  // namespace

double legendre_score(std::size_t order, double low, double high) {
  constexpr double kNarrowest = 1e-7;
  if (order == 1) return low + high - 1;
  if (high - low < kNarrowest) high = low + kNarrowest;
  return (legendre_integral(order, 2 * high - 1) - legendre_integral(order, 2 * low - 1)) /
         (2 * (high - low));
}

// A large sample is first reduced to a table of its coarsened intervals, which bounds the NPMLE's
// size.
std::vector<Bounds> interval_probabilities(const Times& time, std::span<const double> weights,
                                           const Context& context, std::size_t subjects) {
  if (std::max(time.size(), subjects) <= kMostToFitExactly)
    return fitted_probabilities(time, weights, context);
  constexpr std::size_t kSide = 2 * kLevels + 1;
  const Buffer<shared::Rank> ranks = coarsened(rank_times(time));
  const auto cell_of = [&](std::size_t i) { return ranks[i].low * kSide + ranks[i].high; };
  std::vector<double> table(kSide * kSide);
  for (std::size_t i = 0; i < ranks.size(); ++i)
    table[cell_of(i)] += weights.empty() ? 1 : weights[i];
  Buffer<double> low;
  Buffer<double> high;
  std::vector<double> totals;
  std::vector<std::uint32_t> row_of_cell(table.size());
  for (std::uint32_t cell = 0; cell < table.size(); ++cell) {
    if (table[cell] == 0) continue;
    row_of_cell[cell] = static_cast<std::uint32_t>(totals.size());
    const auto high_rank = static_cast<double>(cell % kSide);
    low.push_back((cell - high_rank) / kSide);
    high.push_back(high_rank);
    totals.push_back(table[cell]);
  }
  const std::vector<Bounds> of_rows =
      fitted_probabilities({time.name(), std::move(low), std::move(high), true}, totals, context);
  std::vector<Bounds> probabilities(time.size());
  for (std::size_t i = 0; i < ranks.size(); ++i)
    probabilities[i] = of_rows[row_of_cell[cell_of(i)]];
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

// In one pass over the sorted ends, a left end counts the right ends already passed, and a right
// end counts the left ends still to come.
std::vector<double> gehan_scores(const Times& time, std::span<const double> weights) {
  const SortedEnds ends(time);
  std::vector<double> scores(time.size(), 0.0);
  double before = 0;
  double after = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (std::size_t p = 0; p < ends.size(); ++p) {
    const std::uint32_t i = ends.subject(p);
    scores[i] += ends.is_right(p) ? -after : before;
    before += ends.is_right(p) ? weights[i] : 0;
    after -= ends.is_right(p) ? 0 : weights[i];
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
