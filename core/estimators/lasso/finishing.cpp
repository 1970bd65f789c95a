#include "core/estimators/lasso/finishing.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/estimators/lasso/interior_point.hpp"

namespace censtau::core {
namespace {

/// A lower bound on the penalised minimum, from a linear lower bound c - s'b on the loss. With a
/// ridge, minimising that plus the penalty gives c - sum max(0, |s| - l1)^2 / (2 l2). Since the
/// loss is never negative, the linear bound may also be scaled down until every |s| <= l1, and the
/// minimum is then the scaled c.
double lower_bound_from(const LinearLoss& tangent, const Vector& scores, Penalty penalty) {
  double largest_score = 0;
  double excess = 0;
  for (const double score : scores) {
    largest_score = std::max(largest_score, std::abs(score));
    excess += std::pow(std::max(0.0, std::abs(score) - penalty.l1), 2);
  }
  const double scaled = tangent.constant * (excess > 0 ? penalty.l1 / largest_score : 1);
  return penalty.l2 > 0 ? std::max(scaled, tangent.constant - excess / (2 * penalty.l2)) : scaled;
}

Matrix columns_of(const Standardised& data, const std::set<std::uint32_t>& terms) {
  Matrix columns(data.size(), terms.size());
  for (std::size_t place = 0; const std::uint32_t k : terms) {
    for (std::size_t i = 0; i < data.size(); ++i) columns(i, place) = data.term(k)[i];
    ++place;
  }
  return columns;
}

}  // namespace

std::vector<std::uint32_t> terms_in_play(const PenalisedFit& fit, double least, std::size_t more) {
  std::vector<std::uint32_t> terms;
  std::vector<std::uint32_t> others;
  for (std::uint32_t k = 0; k < fit.coefficients.size(); ++k) {
    if (fit.coefficients[k] != 0) {
      terms.push_back(k);
    } else if (std::abs(fit.scores[k]) > least) {
      others.push_back(k);
    }
  }
  std::ranges::stable_sort(others, std::greater(),
                           [&](std::uint32_t k) { return std::abs(fit.scores[k]); });
  others.resize(std::min(others.size(), more));
  terms.insert(terms.end(), others.begin(), others.end());
  return terms;
}

// This is a working-set method. Each round solves exactly over the terms with large scores and the
// pairs near a change of order, and the full problem's duality gap then shows whether any others
// matter.
void finish_fit(PenalisedFit& fit, const Standardised& data, std::span<const double> weights,
                double tolerance, const DenseKernels& kernels, Workers& workers) {
  constexpr int kMostRounds = 20;
  constexpr std::size_t kMostTerms = 1000;
  constexpr std::size_t kMostEntries = 200'000'000;
  constexpr double kNearlyZero = 1e-7;
  std::optional<ResidualEnds> ends(std::in_place, data, weights, data.fitted(fit.coefficients));
  fit.objective = ends->loss() + fit.penalty.of(fit.coefficients);
  double bound = 0;
  const auto tighten_bound = [&](const LinearLoss& tangent) {
    fit.scores = data.term_scores(tangent.subject_scores);
    bound = std::max(bound, lower_bound_from(tangent, fit.scores, fit.penalty));
    fit.gap = std::max(0.0, fit.objective - bound);
  };
  tighten_bound(ends->beyond(0));
  std::set<std::uint32_t> terms;
  std::size_t pairs = 0;
  std::size_t growth = 0;
  for (int round = 0; round < kMostRounds && fit.gap > tolerance; ++round) {
    const auto active = static_cast<std::size_t>(
        std::ranges::count_if(fit.coefficients, [](double b) { return b != 0; }));
    const std::size_t previous_terms = terms.size();
    std::ranges::copy(terms_in_play(fit, 0.9 * fit.penalty.l1, 30 + active / 2),
                      std::inserter(terms, terms.end()));
    // With every pair and no new term, only rounding is left.
    if (terms.size() == previous_terms && pairs >= data.size() * data.size()) return;
    // Each non-zero coefficient ties one more residual to others. At worst they all tie together,
    // which makes about active^2 / 2 pairs.
    pairs = round == 0 ? 300 + 15 * terms.size() + std::min(active * active / 2, 100 * active)
                       : pairs * (terms.size() > previous_terms + 2 ? growth : 8) / 2;
    const double width = ends->width_for(pairs);
    if (terms.size() > kMostTerms || ends->count_within(width) * (terms.size() + 50) > kMostEntries)
      return;
    Vector start;
    for (const std::uint32_t k : terms) start.push_back(fit.coefficients[k]);
    const ReducedSolution solution =
        solve_reduced({columns_of(data, terms), ends->beyond(width), ends->within(width),
                       ends->subjects_in_order(), width, fit.penalty, tolerance},
                      start, kernels, workers);
    Vector coefficients(data.terms());
    for (std::size_t place = 0; const std::uint32_t k : terms) {
      const double b = solution.coefficients[place++];
      coefficients[k] = std::abs(b) > kNearlyZero ? b : 0;
    }
    growth = 8;
    ResidualEnds moved(data, weights, data.fitted(coefficients));
    if (const double objective = moved.loss() + fit.penalty.of(coefficients);
        objective < fit.objective + tolerance / 10) {
      growth = 3;
      fit.objective = objective;
      fit.coefficients = std::move(coefficients);
      ends.emplace(std::move(moved));
    }
    tighten_bound(solution.tangent);
  }
}

}  // namespace censtau::core
