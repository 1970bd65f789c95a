#include "core/estimators/pairs/independence.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/data/follow_up.hpp"
#include "core/inference/intervals.hpp"
#include "core/model/thresholds.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core {
namespace {

/// For each n and k, the probability that a random permutation of n has at most k inversions, which
/// are its discordant pairs. Inserting the nth item adds 0 to n - 1 inversions with equal
/// probability, so P(n, k) is the mean of P(n - 1, k - j) over those j. Taking k downwards lets the
/// update be made in place.
std::vector<std::vector<double>> tabulate_inversions() {
  std::vector<std::vector<double>> table(2, {1.0});
  std::vector<double> probability{1.0};
  for (std::size_t n = 2; n <= thresholds::kLargestExactTest; ++n) {
    probability.resize(n * (n - 1) / 2 + 1);
    for (std::size_t k = probability.size(); k-- > 0;) {
      const std::size_t first = k >= n ? k - n + 1 : 0;
      probability[k] =
          std::accumulate(probability.data() + first, probability.data() + k + 1, 0.0) /
          static_cast<double>(n);
    }
    std::partial_sum(probability.begin(), probability.end(),
                     table.emplace_back(probability.size()).begin());
  }
  return table;
}

bool has_exact_test(std::size_t n, const PairTotals& totals) {
  return n <= thresholds::kLargestExactTest && totals.tied_x == 0 && totals.tied_y == 0;
}

/// The sum of t (t - 1) (t - 2) over the sizes t of the ties.
double tied_triples(const Buffer<double>& tied_with, const Frequencies& frequencies) {
  Buffer<double> terms(tied_with.size());
  std::transform(tied_with.begin(), tied_with.end(), terms.begin(),
                 [](double others) { return others * (others - 1); });
  return frequencies.sum(terms);
}

}  // namespace

// The usual formula is rearranged into products of what is not tied, so that no large terms cancel.
double permutation_variance(std::size_t subjects, const PairTotals& totals, double triples_x,
                            double triples_y) {
  const auto n = static_cast<double>(subjects);
  const double triples = n * (n - 1) * (n - 2);
  double variance = (totals.all - totals.tied_x) * (totals.all - totals.tied_y) / totals.all;
  if (triples > 0) variance += (triples - triples_x) * (triples - triples_y) / (9 * triples);
  return variance;
}

double permutation_p_value(std::size_t subjects, const PairTotals& totals, double triples_x,
                           double triples_y) {
  if (has_exact_test(subjects, totals)) {
    static const std::vector<std::vector<double>> inversions = tabulate_inversions();
    const auto fewer = static_cast<std::size_t>(std::min(totals.concordant, totals.discordant));
    return std::min(1.0, 2 * inversions[subjects][fewer]);
  }
  return two_sided_p(
      totals.score() / std::sqrt(permutation_variance(subjects, totals, triples_x, triples_y)),
      kInfinity);
}

void test_by_permutation(Estimate& estimate, const PairSums& sums, const PairTotals& totals,
                         const Frequencies& frequencies) {
  estimate.p_value =
      permutation_p_value(estimate.n, totals, tied_triples(sums.tied_x_with, frequencies),
                          tied_triples(sums.tied_y_with, frequencies));
  estimate.note("test",
                has_exact_test(estimate.n, totals) ? "exact permutation" : "permutation variance");
}

void test_score(Estimate& estimate, double score, std::span<double> left_out, double ordered,
                const Frequencies& frequencies) {
  const std::size_t units = frequencies.subjects(left_out.size());
  if (units < 2) {
    return estimate.warn("test_undefined", "a test needs at least 2 clusters");
  }
  // Under independence each ordered pair adds at least its squared weight to the variance. Without
  // this floor a small sample that happens to agree throughout would have a p-value of 0. The
  // weights are scaled so that sum w^2 = sum w, which lets `ordered` stand for those squares.
  estimate.p_value =
      two_sided_p(score / std::sqrt(std::max(jackknife_variance(left_out, frequencies), ordered)),
                  static_cast<double>(units - 1));
  estimate.note("test", "jackknife variance");
}

void test_by_jackknife(Estimate& estimate, const Sample& sample, const SampleTotals& totals) {
  const PairTotals& whole = totals.whole();
  Buffer<double> left_out(sample.units());
  for (std::size_t unit = 0; unit < left_out.size(); ++unit) {
    const PairTotals rest = totals.without(unit);
    left_out[unit] = rest.all > 0 ? rest.score() / rest.all * whole.all : 0;
  }
  test_score(estimate, whole.score(), left_out, whole.concordant + whole.discordant,
             sample.frequencies);
}

void warn_if_visits_explain(Estimate& estimate, const Times& first) {
  if (!estimate.pairs || !(estimate.p_value < 1 - estimate.level) || right_censored(first)) return;
  // One visit at the median leaves 3/4 of the pairs unordered and adds 1/16 to the score, and more
  // visits add less in about that proportion. Limits have no such bound.
  const auto n = static_cast<double>(estimate.n);
  const double all = n * (n - 1) / 2;
  const censtau_pair_counts& pairs = *estimate.pairs;
  const double largest_visit_effect =
      left_censored(first) ? 1 : std::pow(static_cast<double>(pairs.unordered) / all, 2) / 9;
  const double score =
      (static_cast<double>(pairs.concordant) - static_cast<double>(pairs.discordant)) / all;
  const double critical_over_z = critical_value(estimate.level, kInfinity) /
                                 -normal_quantile(std::max(estimate.p_value, 1e-300) / 2);
  if (std::abs(score) * (1 - critical_over_z) > largest_visit_effect) return;
  estimate.warn("shared_visits",
                "the visits or limits that bound the first time bound the gap too, which alone can "
                "order pairs",
                "the p-value may be far too small", "that of {--method=smooth} allows for this");
}

}  // namespace censtau::core
