#include "core/smooth/likelihood.hpp"

#include <numeric>

namespace censtau::core {

std::vector<double> Observations::merged(std::span<const double> weights) const {
  std::vector<double> sums(rough->size());
  for (std::size_t i = 0; i < weights.size(); ++i) sums[rough_of[i]] += weights[i];
  return sums;
}

Likelihood::Likelihood(const Observations& observations, std::vector<double> weights,
                       Evaluations evaluations)
    : observations_(observations),
      weights_(std::move(weights)),
      evaluations_(evaluations),
      total_weight_(std::accumulate(weights_.begin(), weights_.end(), 0.0)),
      mixture_(evaluations.backend().hold(observations, weights_)) {
  if (!observations.rough) return;
  rough_ = std::make_unique<const Likelihood>(*observations.rough, observations.merged(weights_),
                                              evaluations);
}

double Likelihood::evaluate(const Softmax& softmax, const Coefficients& theta,
                            Coefficients& gradient, Matrix* c) const {
  gradient.resize(theta.size() + 1);
  evaluations_(MixtureTask{mixture_.get(), &softmax, theta, {}, gradient, nullptr, nullptr, c});
  const double value = gradient.front();
  gradient.erase(gradient.begin());
  return value;
}

Matrix Likelihood::surplus(const Softmax& softmax, const Coefficients& theta) const {
  std::vector<double> unused(theta.size() + 1);
  Matrix found;
  evaluations_(MixtureTask{mixture_.get(), &softmax, theta, {}, unused, &found});
  return found;
}

Matrix Likelihood::information(const Softmax& softmax, const Coefficients& theta) const {
  Matrix found;
  evaluations_(MixtureTask{rough().mixture_.get(), &softmax, theta, {}, {}, nullptr, &found});
  return found;
}

std::vector<double> Likelihood::apply(const DenseKernels& kernels, const Matrix& table) const {
  const Matrix by_row = times(kernels, *observations_.x, table);
  std::vector<double> values(observations_.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    for (std::uint32_t t = observations_.starts[i]; t < observations_.starts[i + 1]; ++t) {
      const auto [x, y] = observations_.terms[t];
      values[i] += by_row.view().row(x).dot(observations_.y->view().row(y));
    }
  }
  return values;
}

}  // namespace censtau::core
