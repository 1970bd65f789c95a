#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace censtau::testing_support {

/// The largest difference between an objective's gradient and central differences of its value, as
/// a share of the gradient's largest entry.
template <class Objective>
double gradient_error(const Objective& objective, const std::vector<double>& theta) {
  const std::vector<double> gradient = objective(theta).gradient;
  double error = 0;
  double largest = 0;
  for (std::size_t k = 0; k < theta.size(); ++k) {
    const double step = 1e-5 * std::max(1.0, std::abs(theta[k]));
    std::vector<double> above = theta;
    std::vector<double> below = theta;
    above[k] += step;
    below[k] -= step;
    const double miss =
        (objective(above).value - objective(below).value) / (2 * step) - gradient[k];
    if (std::isnan(miss)) return miss;
    error = std::max(error, std::abs(miss));
    largest = std::max(largest, std::abs(gradient[k]));
  }
  return error / largest;
}

}  // namespace censtau::testing_support
