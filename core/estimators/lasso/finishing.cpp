#include "core/estimators/lasso/finishing.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/estimators/lasso/interior_point.hpp"

namespace censtau::core {
namespace {

/// The least that a linear bound on the loss, or a share of it, can be with the penalty.
double lower_bound_from(const LinearLoss& tangent, const Vector& pulls, Penalty penalty) {
  double strongest = 0;
  double excess = 0;
  for (const double pull : pulls) {
    strongest = std::max(strongest, std::abs(pull));
    excess += std::pow(std::max(0.0, std::abs(pull) - penalty.absolute), 2);
  }
  const double scaled = tangent.constant * (excess > 0 ? penalty.absolute / strongest : 1);
  return penalty.square > 0 ? std::max(scaled, tangent.constant - excess / (2 * penalty.square))
                            : scaled;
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
    } else if (std::abs(fit.pulls[k]) > least) {
      others.push_back(k);
    }
  }
  std::ranges::stable_sort(others, std::greater(),
                           [&](std::uint32_t k) { return std::abs(fit.pulls[k]); });
  others.resize(std::min(others.size(), more));
  terms.insert(terms.end(), others.begin(), others.end());
  return terms;
}

// Each round solves for the terms and pairs that look as if they matter, and the full problem's
// dual then shows whether any other does.
void finish_fit(PenalisedFit& fit, const Standardised& data, std::span<const double> weights,
                double tolerance, const DenseKernels& kernels, Workers& workers) {
  constexpr int kMostRounds = 20;
  constexpr std::size_t kMostTerms = 1000;
  constexpr std::size_t kMostEntries = 200'000'000;
  constexpr double kNearlyZero = 1e-7;
  std::optional<ResidualEnds> ends(std::in_place, data, weights, data.fitted(fit.coefficients));
  fit.objective = ends->loss() + fit.penalty.of(fit.coefficients);
  double bound = 0;
  const auto learn = [&](const LinearLoss& tangent) {
    fit.pulls = data.pulls(tangent.slopes);
    bound = std::max(bound, lower_bound_from(tangent, fit.pulls, fit.penalty));
    fit.gap = std::max(0.0, fit.objective - bound);
  };
  learn(ends->beyond(0));
  std::set<std::uint32_t> terms;
  std::size_t pairs = 0;
  std::size_t growth = 0;
  for (int round = 0; round < kMostRounds && fit.gap > tolerance; ++round) {
    const auto active = static_cast<std::size_t>(
        std::ranges::count_if(fit.coefficients, [](double b) { return b != 0; }));
    const std::size_t known = terms.size();
    std::ranges::copy(terms_in_play(fit, 0.9 * fit.penalty.absolute, 30 + active / 2),
                      std::inserter(terms, terms.end()));
    // With every pair and no new term, only rounding is left.
    if (terms.size() == known && pairs >= data.size() * data.size()) return;
    // Each term in use ties one more residual to others, and at worst to all the same ones.
    pairs = round == 0 ? 300 + 15 * terms.size() + std::min(active * active / 2, 100 * active)
                       : pairs * (terms.size() > known + 2 ? growth : 8) / 2;
    const double width = ends->width_for(pairs);
    if (terms.size() > kMostTerms || ends->count_within(width) * (terms.size() + 50) > kMostEntries)
      return;
    Vector start;
    for (const std::uint32_t k : terms) start.push_back(fit.coefficients[k]);
    const ReducedSolution found =
        solve_reduced({columns_of(data, terms), ends->beyond(width), ends->within(width), width,
                       fit.penalty, tolerance},
                      start, kernels, workers);
    Vector coefficients(data.terms());
    for (std::size_t place = 0; const std::uint32_t k : terms) {
      const double b = found.coefficients[place++];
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
    learn(found.tangent);
  }
}

}  // namespace censtau::core
