#include "core/regression/misfit.hpp"

#include <cmath>

#include "core/model/thresholds.hpp"
#include "core/regression/design.hpp"
#include "core/regression/influence.hpp"
#include "core/support/distributions.hpp"

namespace censtau::core {
namespace {

/// With more covariates than this, their products would outnumber the other terms.
constexpr std::size_t kMostToMultiply = 5;

std::vector<Covariate> rival_terms(std::span<const Covariate> covariates) {
  std::vector<Covariate> terms(covariates.begin(), covariates.end());
  for (std::size_t a = 0; a < covariates.size(); ++a) {
    std::ranges::move(spline_terms(covariates[a]), std::back_inserter(terms));
    for (std::size_t b = 0; b < a && covariates.size() <= kMostToMultiply; ++b) {
      Covariate& product = terms.emplace_back(covariates[a]);
      std::ranges::transform(product.values, covariates[b].values, product.values.begin(),
                             std::multiplies());
    }
  }
  return terms;
}

/// Centred, with a mean square of 1, and orthogonal. Those that add nothing are left out.
std::vector<Vector> orthonormal(std::span<const Covariate> terms) {
  std::vector<Vector> basis;
  for (const Covariate& term : terms) {
    Vector own = term.values;
    const double spread = centre(own);
    for (const Vector& other : basis)
      as_vector(own) -= mean_product(own.data(), other.data(), own.size()) * as_const_vector(other);
    const double left_over = centre(own);
    if (left_over <= 1e-6 * spread) continue;
    as_vector(own) /= left_over;
    basis.push_back(std::move(own));
  }
  return basis;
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

Misfit::Misfit(const Sample& sample, std::span<const Vector> scores,
               std::span<const Covariate> terms) {
  const std::vector<Vector> basis = orthonormal(terms);
  const std::size_t units = sample.units();
  const std::size_t degrees = basis.size() * scores.size();
  if (degrees == 0 || units < 2 * degrees) return;
  Vector by_unit(degrees * units, 0.0);
  for (std::size_t d = 0; d < degrees; ++d) {
    for (std::size_t i = 0; i < sample.size; ++i) {
      by_unit[d * units + (sample.clusters.empty() ? i : sample.clusters[i])] +=
          sample.weight(i) * basis[d % basis.size()][i] * scores[d / basis.size()][i];
    }
  }
  // Where visits are few, the two kinds of score are nearly collinear.
  const Square variance = cross_products(by_unit, degrees);
  const double statistic =
      quadratic_form(totals_of(by_unit, degrees),
                     variance + scaled_identity(degrees, 1e-9 * variance.trace() + 1e-300));
  p_value = chi_squared_p(statistic, static_cast<double>(degrees));
  explained = std::max(0.0, statistic - static_cast<double>(degrees)) / static_cast<double>(units);
}

Misfit::Misfit(const Sample& sample, std::span<const Vector> scores)
    : Misfit(sample, scores, rival_terms(sample.covariates)) {}

// The residuals' correlation through the covariates is at most the root of the two shares' product.
void warn_if_both_misfit(Findings& findings, const std::array<Misfit, 2>& misfits,
                         std::size_t units) {
  const auto& [x, y] = misfits;
  if (std::max(x.p_value, y.p_value) > thresholds::kLevelOfMisfit ||
      std::sqrt(x.explained * y.explained * static_cast<double>(units)) <
          thresholds::kMostErrorsOfMisfit)
    return;
  findings.warn("model_misfits",
                "both times still depend on the covariates in a way that the model leaves out, as "
                "when hazards cross or effects interact, so part of tau and of its test may be the "
                "covariates' doing; analyse their groups apart, or add terms");
}

}  // namespace censtau::core
