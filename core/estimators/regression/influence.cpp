#include "core/estimators/regression/influence.hpp"

#include "core/data/key_sort.hpp"
#include "core/support/invariant_sum.hpp"

namespace censtau::core {

Buffer<double> unit_scores(const Design& design, std::span<const double> coefficients) {
  const std::size_t n = design.size();
  const std::size_t p = design.terms;
  // Left ends are the first items, so they sort first at a tie, and a pair with lj = ri adds
  // nothing.
  Buffer<double> ends(2 * n);
  Buffer<double> rows(n * (p + 1));
  for (std::size_t i = 0; i < n; ++i) {
    double* row = &rows[i * (p + 1)];
    for (std::size_t k = 0; k < p; ++k) row[k] = design.covariates[k * n + i];
    row[p] = design.weights[i];
    const double fitted = dot(coefficients, {row, p});
    ends[i] = design.left[i] - fitted;
    ends[n + i] = design.right[i] - fitted;
  }
  const SortedItems sorted =
      sort_by_key(2 * n, [&](std::uint32_t e) { return ordered_key(ends[e]); });

  // Over the i with ri < lj, sum wi (xi - xj) = sum wi xi - xj sum wi. So an upward pass needs only
  // those two running sums over the right ends, which `sums` holds in that order. A downward pass
  // does the same for each right end against the left ends above it. Each of `rows` is a subject's
  // covariates and then its weight.
  Buffer<double> by_subject(n * p, 0.0);
  for (const bool up : {true, false}) {
    Vector sums(p + 1, 0.0);
    const auto item = [&](std::size_t step) { return sorted.item(up ? step : 2 * n - 1 - step); };
    for (std::size_t step = 0; step < 2 * n; ++step) {
      const std::size_t ahead = item(std::min(step + 16, 2 * n - 1));
      __builtin_prefetch(&rows[(ahead < n ? ahead : ahead - n) * (p + 1)]);
      __builtin_prefetch(&by_subject[(ahead < n ? ahead : ahead - n) * p]);
      const bool is_left = item(step) < n;
      const std::size_t i = item(step) - (is_left ? 0 : n);
      const double* row = &rows[i * (p + 1)];
      if (is_left == up) {
        const double factor = up ? row[p] : -row[p];
        for (std::size_t k = 0; k < p; ++k)
          by_subject[i * p + k] += factor * (sums[k] - sums[p] * row[k]);
      } else {
        for (std::size_t k = 0; k < p; ++k) sums[k] += row[p] * row[k];
        sums[p] += row[p];
      }
    }
  }
  Buffer<double> scores(design.unit_count * p, 0.0);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t k = 0; k < p; ++k)
      scores[k * design.unit_count + design.units[i]] += by_subject[i * p + k];
  }
  return scores;
}

Vector totals_of(std::span<const double> by_unit, std::size_t terms) {
  const std::size_t units = by_unit.size() / terms;
  Vector totals;
  for (std::size_t k = 0; k < terms; ++k)
    totals.push_back(invariant_sum(by_unit.subspan(k * units, units)));
  return totals;
}

double quadratic_form(const Vector& totals, const Square& variance) {
  return dot(totals, factor_with_ridge(variance, 1e-300).solve(totals));
}

Square cross_products(std::span<const double> values, std::size_t rows) {
  const std::size_t length = values.size() / rows;
  Square products = scaled_identity(rows, 0);
  for (std::size_t a = 0; a < rows; ++a) {
    for (std::size_t b = 0; b <= a; ++b) {
      products(a, b) = products(b, a) =
          dot(values.subspan(a * length, length), values.subspan(b * length, length));
    }
  }
  return products;
}

}  // namespace censtau::core
