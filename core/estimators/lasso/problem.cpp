#include "core/estimators/lasso/problem.hpp"

#include <cmath>

#include "core/estimators/regression/design.hpp"

namespace censtau::core {

Standardised::Standardised(const Sample& sample, const Times& time)
    : left(time.left().begin(), time.left().end()),
      right(time.right().begin(), time.right().end()) {
  time_scale = scale_ends(left, right);
  const auto n = static_cast<double>(sample.size);
  covariates.reserve(sample.size * sample.covariates.size());
  for (const Covariate& covariate : sample.covariates) {
    Vector values = covariate.values;
    deviations.push_back(centre(values) * std::sqrt(n / (n - 1)));
    for (const double value : values)
      covariates.push_back(deviations.back() > 0 ? value / deviations.back() : 0);
  }
}

Vector Standardised::fitted(const Vector& coefficients) const {
  Vector sums(size());
  for (std::size_t k = 0; k < terms(); ++k) {
    if (coefficients[k] != 0) as_vector(sums) += coefficients[k] * as_const_vector(term(k));
  }
  return sums;
}

Vector Standardised::term_scores(const Vector& by_subject) const {
  Vector sums(terms());
  for (std::size_t k = 0; k < terms(); ++k)
    sums[k] = static_cast<double>(size()) * mean_product(term(k).data(), by_subject.data(), size());
  return sums;
}

double Penalty::of(std::span<const double> coefficients) const {
  double sum = 0;
  for (const double b : coefficients) sum += l1 * std::abs(b) + l2 * b * b / 2;
  return sum;
}

}  // namespace censtau::core
