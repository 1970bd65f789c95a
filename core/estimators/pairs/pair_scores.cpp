#include "core/estimators/pairs/pair_scores.hpp"

#include <map>

#include "core/data/ranks.hpp"
#include "core/estimators/pairs/independence.hpp"
#include "core/inference/intervals.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core {
namespace {

PairTotals within_strata(PairTotals totals, const PairTotals& strata) {
  return totals.add({strata.concordant, 0, strata.concordant}, -1);
}

}  // namespace

Times by_stratum(const Times& time, std::span<const std::int32_t> strata) {
  if (strata.empty()) return time;
  const Buffer<shared::Rank> ranks = rank_by_stratum(time, strata);
  Buffer<double> low(time.size());
  Buffer<double> high(time.size());
  for (std::size_t i = 0; i < ranks.size(); ++i) {
    low[i] = ranks[i].low;
    high[i] = ranks[i].high;
  }
  return {time.name(), std::move(low), std::move(high), true};
}

Buffer<shared::Rank> rank_by_stratum(const Times& time, std::span<const std::int32_t> strata) {
  Buffer<shared::Rank> ranks = rank_times(time);
  if (strata.empty()) return ranks;
  const auto end = [&](std::uint32_t e) -> std::uint32_t& {
    return e % 2 == 0 ? ranks[e / 2].low : ranks[e / 2].high;
  };
  const SortedItems sorted = sort_by_key(2 * ranks.size(), [&](std::uint32_t e) {
    return static_cast<std::uint64_t>(strata[e / 2]) << 32 | end(e);
  });
  std::uint32_t rank = 0;
  for (std::size_t p = 0; p < sorted.size(); ++p)
    end(sorted.item(p)) = rank += sorted.repeats(p) ? 0 : 2;
  return ranks;
}

PairScores::PairScores(const Sample& original, const Times& x, const Times& y,
                       const Context& context)
    : sample_(original), exact_(x.all_exact() && y.all_exact()) {
  sample_.times = {by_stratum(x, original.strata), by_stratum(y, original.strata)};
  std::vector<TimePair> pairs{{0, 1}};
  if (stratified()) {
    const Buffer<double> numbers(original.strata.begin(), original.strata.end());
    sample_.times.emplace_back("stratum", numbers, numbers, false);
    pairs.push_back({2, 2});
  }
  std::array<censtau_pair_counts, 2> counts{};
  total_pairs(sample_, pairs, context, sums_, totals_, counts);
  counts_ = counts[0];
  counts_.concordant -= counts[1].concordant;
}

PairTotals PairScores::whole() const {
  const PairTotals& all = totals_[0]->whole();
  return stratified() ? within_strata(all, totals_[1]->whole()) : all;
}

PairTotals PairScores::without(std::size_t unit) const {
  const PairTotals all = totals_[0]->without(unit);
  return stratified() ? within_strata(all, totals_[1]->without(unit)) : all;
}

// The strata are permuted independently, so their variances add (Hirsch, Slack and Smith 1982).
double PairScores::variance_of_permutations(bool of_residuals) const {
  struct Stratum {
    std::size_t size = 0;
    std::array<double, 2> tied{};
    std::array<double, 2> triples{};
  };
  std::map<std::int32_t, Stratum> strata;
  const std::array tied_with{&sums_[0].tied_x_with, &sums_[0].tied_y_with};
  for (std::size_t i = 0; i < sample_.size; ++i) {
    Stratum& stratum = strata[stratified() ? sample_.strata[i] : 0];
    stratum.size += sample_.frequencies[i];
    const double subjects = sample_.frequencies.as_weight(i);
    for (std::size_t time = 0; time < (of_residuals ? 1 : 2); ++time) {
      const double others = tied_with[time]->empty() ? 0 : (*tied_with[time])[i];
      stratum.tied[time] += subjects * others / 2;
      stratum.triples[time] += subjects * others * (others - 1);
    }
  }
  double variance = 0;
  for (const auto& [number, stratum] : strata) {
    if (stratum.size < 2) continue;
    const auto size = static_cast<double>(stratum.size);
    variance += permutation_variance(
        stratum.size, {0, 0, size * (size - 1) / 2, stratum.tied[0], stratum.tied[1]},
        stratum.triples[0], stratum.triples[1]);
  }
  return variance;
}

// With h a pair's score less the mean score, the variance is estimated by
//   sum over subjects of (sum of h over the subject's pairs)^2 - sum over pairs of h^2,
// times n / (n - 4). Each h^2 is in both of its members' squares, and the jackknife leaves it there
// twice. In small strata that would up to double the variance.
double PairScores::unbiased_variance() const {
  const PairTotals all = whole();
  const double mean = all.score() / all.all;
  Buffer<double> squares(sample_.size);
  for (std::size_t i = 0; i < squares.size(); ++i) {
    const PairTotals rest = without(i);
    squares[i] = std::pow(all.score() - rest.score() - mean * (all.all - rest.all), 2);
  }
  const auto n = static_cast<double>(sample_.subjects());
  return (sample_.frequencies.sum(squares) -
          (all.concordant + all.discordant - mean * all.score())) *
         n / std::max(1.0, n - 4);
}

ScoreSpread PairScores::spread(bool of_residuals) const {
  if (exact_ && independent_subjects())
    return {variance_of_permutations(of_residuals), kInfinity, 1};
  const PairTotals all = whole();
  const auto degrees = static_cast<double>(sample_.independent_units() - 1);
  const double variance_floor = all.concordant + all.discordant;
  if (stratified() && independent_subjects())
    return {std::max(variance_floor, unbiased_variance()), degrees};
  Buffer<double> left_out(sample_.units());
  for (std::size_t unit = 0; unit < left_out.size(); ++unit) {
    const PairTotals rest = without(unit);
    left_out[unit] = rest.all > 1e-13 * all.all ? rest.score() / rest.all * all.all : 0;
  }
  return {std::max(variance_floor, jackknife_variance(left_out, sample_.frequencies)), degrees};
}

void PairScores::test(Estimate& estimate) const {
  const bool permuted = exact_ && independent_subjects();
  if (permuted && !stratified())
    return test_by_permutation(estimate, sums_[0], whole(), sample_.frequencies);
  if (sample_.independent_units() < 2)
    return estimate.warn("test_undefined", "a test needs at least 2 clusters");
  const auto [variance, degrees, continuity] = spread();
  estimate.p_value = two_sided_p(
      std::max(0.0, std::abs(whole().score()) - continuity) / std::sqrt(variance), degrees);
  estimate.note("score", whole().score());
  estimate.note("score_variance", variance);
  estimate.note("test", permuted                                 ? "permutation variance"
                        : stratified() && independent_subjects() ? "unbiased variance"
                                                                 : "jackknife variance");
}

}  // namespace censtau::core
