#include "core/estimators/regression/efficient_score.hpp"

#include <cmath>

#include "core/estimators/npmle/interval_scores.hpp"
#include "core/estimators/regression/influence.hpp"

namespace censtau::core {

Vector efficient_scores(const Design& design, std::span<const Vector> scores,
                        std::span<const double> weights) {
  const std::size_t n = design.size();
  const std::size_t orders = scores.size();
  Vector weighted_scores;
  for (const Vector& of_order : scores) {
    for (std::size_t i = 0; i < n; ++i)
      weighted_scores.push_back(std::sqrt(weights[i]) * of_order[i]);
  }
  const auto order = [&](std::size_t k) { return std::span(weighted_scores).subspan(k * n, n); };
  const Cholesky factor = factor_with_ridge(
      cross_products(weighted_scores, orders) + scaled_identity(orders, 1e-10), 1e-10);
  Vector by_unit(design.terms * design.unit_count, 0.0);
  for (std::size_t term = 0; term < design.terms; ++term) {
    Vector response(n);
    for (std::size_t i = 0; i < n; ++i)
      response[i] = design.covariates[term * n + i] * weighted_scores[i];
    Vector products;
    for (std::size_t k = 0; k < orders; ++k) products.push_back(dot(order(k), response));
    const Vector coefficients = factor.solve(products);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t k = 0; k < orders; ++k) response[i] -= coefficients[k] * order(k)[i];
      by_unit[term * design.unit_count + design.units[i]] += std::sqrt(weights[i]) * response[i];
    }
  }
  return by_unit;
}

std::vector<Bounds> residual_probabilities(const Design& design, const Vector& point,
                                           std::span<const double> weights,
                                           const Context& context) {
  const std::size_t n = design.size();
  Buffer<double> left = design.left;
  Buffer<double> right = design.right;
  Vector counts(n);
  for (std::size_t i = 0; i < n; ++i) {
    double fitted = 0;
    for (std::size_t k = 0; k < design.terms; ++k)
      fitted += design.covariates[k * n + i] * point[k];
    left[i] -= fitted;
    right[i] -= fitted;
    counts[i] = static_cast<double>(n) * weights[i];
  }
  return interval_probabilities({"residual", std::move(left), std::move(right), false}, counts,
                                context);
}

Vector errors_from_root(const Design& design, const Vector& point, const Context& context) {
  const std::vector<Bounds> probabilities =
      residual_probabilities(design, point, design.weights, context);
  const Vector by_unit = efficient_scores(
      design, legendre_scores(probabilities, orders_of_scores(design.size())), design.weights);
  // The score's gradient is about proportional to its variance, so this is a Newton step.
  const Square precision =
      inverse(factor_with_ridge(cross_products(by_unit, design.terms), 1e-300));
  Vector steps = times(design.to_original, times(precision, totals_of(by_unit, design.terms)));
  const Square covariance = sandwich(design.to_original, precision);
  for (std::size_t k = 0; k < steps.size(); ++k) steps[k] /= std::sqrt(covariance(k, k));
  return steps;
}

}  // namespace censtau::core
