#include "core/regression/interval_scores.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/data/ranks.hpp"
#include "core/npmle/npmle.hpp"
#include "core/regression/influence.hpp"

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

std::vector<Vector> interval_scores(const Sample& sample, const Context& context) {
  // More orders leave less of the pooled distribution's error, and each takes a degree of freedom.
  const std::size_t count = std::clamp<std::size_t>(sample.size / 40, 1, 8);
  const Rows rows(sample, coarse_ranks(sample.times[0]), Buffer<shared::Rank>(sample.size, {0, 0}));
  const Npmle fit(rows, context);
  std::vector<double> cumulative(fit.masses().size() + 1, 0.0);
  std::partial_sum(fit.masses().begin(), fit.masses().end(), cumulative.begin() + 1);
  const Incidence incidence = fit.incidence();
  std::vector scores(count, std::vector<double>(sample.size));
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const double low = 2 * cumulative[incidence.runs(r).front().begin] - 1;
    const double high = 2 * cumulative[incidence.runs(r).back().end] - 1;
    for (std::size_t k = 0; k < count; ++k) {
      const double mean =
          (legendre_integral(k + 1, high) - legendre_integral(k + 1, low)) / (high - low);
      for (std::size_t m = rows.starts[r]; m < rows.starts[r + 1]; ++m)
        scores[k][rows.subjects[m]] = mean;
    }
  }
  return scores;
}

double efficient_statistic(const Design& design, std::span<const Vector> scores) {
  const std::size_t n = design.size();
  const std::size_t orders = scores.size();
  Vector rooted;
  for (const Vector& of_order : scores) {
    for (std::size_t i = 0; i < n; ++i)
      rooted.push_back(std::sqrt(design.weights[i]) * of_order[design.subjects[i]]);
  }
  const auto order = [&](std::size_t k) { return std::span(rooted).subspan(k * n, n); };
  const Cholesky factor =
      factor_with_ridge(cross_products(rooted, orders) + scaled_identity(orders, 1e-10), 1e-10);
  Vector by_unit(design.terms * design.unit_count, 0.0);
  for (std::size_t term = 0; term < design.terms; ++term) {
    Vector response(n);
    for (std::size_t i = 0; i < n; ++i) response[i] = design.covariates[term * n + i] * rooted[i];
    Vector products;
    for (std::size_t k = 0; k < orders; ++k) products.push_back(dot(order(k), response));
    const Vector coefficients = factor.solve(products);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t k = 0; k < orders; ++k) response[i] -= coefficients[k] * order(k)[i];
      by_unit[term * design.unit_count + design.units[i]] +=
          std::sqrt(design.weights[i]) * response[i];
    }
  }
  const Square variance = cross_products(by_unit, design.terms);
  if (design.unit_count <= design.terms ||
      !eigenvalues_exceed(variance, 1e-12 / static_cast<double>(design.unit_count)))
    return kUndefined;
  return quadratic_form(totals_of(by_unit, design.terms), variance);
}

}  // namespace censtau::core
