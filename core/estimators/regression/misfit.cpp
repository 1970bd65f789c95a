#include "core/estimators/regression/misfit.hpp"

#include <cmath>

#include "core/estimators/regression/design.hpp"
#include "core/estimators/regression/influence.hpp"
#include "core/model/thresholds.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core {
namespace {

/// With more covariates than this, their products would outnumber the other terms.
constexpr std::size_t kMostToMultiply = 5;

/// Adds indicators that the covariate is above each of `count` quantiles. Such steps can follow an
/// effect of any shape.
void add_steps(std::vector<Covariate>& terms, const Covariate& covariate, std::size_t count) {
  Vector sorted = covariate.values;
  std::ranges::sort(sorted);
  for (std::size_t k = 1; k <= count; ++k) {
    const double cut = sorted[k * sorted.size() / (count + 1)];
    if (cut == sorted.back() || (k > 1 && cut == sorted[(k - 1) * sorted.size() / (count + 1)]))
      continue;
    for (double& value : terms.emplace_back(covariate).values) value = value > cut ? 1 : 0;
  }
}

/// The terms on which a misfit may show: the covariates, steps in each, and their products.
std::vector<Covariate> rival_terms(const Sample& sample) {
  const std::span<const Covariate> covariates = sample.covariates;
  std::vector<Covariate> terms(covariates.begin(), covariates.end());
  const std::size_t steps = std::min<std::size_t>(sample.units() / 15, 48) / covariates.size();
  for (std::size_t a = 0; a < covariates.size(); ++a) {
    add_steps(terms, covariates[a], std::min<std::size_t>(steps, 23));
    for (std::size_t b = 0; b < a && covariates.size() <= kMostToMultiply; ++b) {
      Covariate& product = terms.emplace_back(covariates[a]);
      std::ranges::transform(product.values, covariates[b].values, product.values.begin(),
                             std::multiplies());
    }
  }
  return terms;
}

/// The terms made centred and orthogonal, with a mean square of 1, by Gram-Schmidt. A term that is
/// collinear with earlier ones is left out.
std::vector<Vector> orthonormal(std::span<const Covariate> terms) {
  std::vector<Vector> basis;
  for (const Covariate& term : terms) {
    Vector column = term.values;
    const double spread = centre(column);
    for (const Vector& other : basis)
      as_vector(column) -=
          mean_product(column.data(), other.data(), column.size()) * as_const_vector(other);
    const double residual_rms = centre(column);
    if (residual_rms <= 1e-6 * spread) continue;
    as_vector(column) /= residual_rms;
    basis.push_back(std::move(column));
  }
  return basis;
}

/// Each unit's weighted total of the scores times the term.
Vector totals_by_unit(const Sample& sample, const Vector& scores, const Vector& term) {
  Vector totals(sample.units(), 0.0);
  for (std::size_t i = 0; i < sample.size; ++i)
    totals[sample.clusters.empty() ? i : sample.clusters[i]] +=
        sample.weight(i) * term[i] * scores[i];
  return totals;
}

// With m(z) a score's mean at the covariates z, the test's score sum Mx My has the bias sum mx my.
// On orthonormal terms that is the sum of the products of the two times' projections. Leaving out
// each unit's product with itself makes the estimate of it unbiased, however the times go together.
bool is_confounded(const Sample& sample, std::span<const Vector> basis, const Vector& of_x,
                   const Vector& of_y) {
  const auto n = static_cast<double>(sample.size);
  double bias = 0;
  double variance_of_bias = 0;
  for (const Vector& term : basis) {
    const Vector x = totals_by_unit(sample, of_x, term);
    const Vector y = totals_by_unit(sample, of_y, term);
    bias += (as_const_vector(x).sum() * as_const_vector(y).sum() - dot(x, y)) / n;
    variance_of_bias += (dot(x, x) * dot(y, y) + dot(x, y) * dot(x, y)) / (n * n);
  }
  const double variance_of_score = dot(of_x, of_x) * dot(of_y, of_y) / n;
  return std::abs(bias) > thresholds::kMostErrorsOfMisfit * std::sqrt(variance_of_score) &&
         two_sided_p(bias / std::sqrt(variance_of_bias), kInfinity) <
             thresholds::kLevelOfConfounding;
}

}  // namespace

std::vector<Covariate> spline_terms(const Covariate& covariate) {
  Vector sorted = covariate.values;
  std::ranges::sort(sorted);
  Vector knots;
  for (const double share : {0.05, 0.275, 0.5, 0.725, 0.95})
    knots.push_back(sorted[static_cast<std::size_t>(share * static_cast<double>(sorted.size()))]);
  knots.erase(std::unique(knots.begin(), knots.end()), knots.end());
  std::vector<Covariate> terms;
  for (std::size_t k = 0; k + 2 < knots.size(); ++k) {
    const double last = knots.back();
    const double before_last = knots[knots.size() - 2];
    Covariate& term = terms.emplace_back(covariate);
    for (double& value : term.values) {
      const auto cube = [&](double knot) {
        return std::pow(std::max(0.0, value - knot) / (last - knots.front()), 3);
      };
      value = cube(knots[k]) -
              (cube(before_last) * (last - knots[k]) - cube(last) * (before_last - knots[k])) /
                  (last - before_last);
    }
  }
  return terms;
}

double p_value_of_terms(const Sample& sample, const Vector& scores,
                        std::span<const Covariate> terms) {
  const std::vector<Vector> basis = orthonormal(terms);
  if (basis.empty() || sample.units() < 2 * basis.size()) return 1;
  Vector by_unit;
  for (const Vector& term : basis)
    std::ranges::copy(totals_by_unit(sample, scores, term), std::back_inserter(by_unit));
  const Square variance = cross_products(by_unit, basis.size());
  const Square ridge = scaled_identity(basis.size(), 1e-9 * variance.trace() + 1e-300);
  return chi_squared_p(quadratic_form(totals_of(by_unit, basis.size()), variance + ridge),
                       static_cast<double>(basis.size()));
}

void warn_if_confounded(Findings& findings, const Sample& sample, std::span<const Vector> of_x,
                        std::span<const Vector> of_y) {
  const std::vector<Vector> basis = orthonormal(rival_terms(sample));
  if (!is_confounded(sample, basis, of_x[0], of_y[0]) &&
      !is_confounded(sample, basis, of_x[1], of_y[1]))
    return;
  findings.warn("model_misfits",
                "both times still depend on the covariates in a way that the model leaves out, as "
                "at a threshold, or when hazards cross or effects interact",
                "part of tau and of its test may be the covariates' doing",
                "analyse their groups apart, or add terms");
}

}  // namespace censtau::core
