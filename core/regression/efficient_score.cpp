#include "core/regression/efficient_score.hpp"

#include <cmath>

#include "core/regression/influence.hpp"

namespace censtau::core {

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
