#pragma once

#include <cmath>
#include <numbers>

namespace censtau::core {

inline double normal_density(double z) {
  return std::exp(-0.5 * z * z) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
}

inline double normal_cdf(double z) { return 0.5 * std::erfc(-z / std::numbers::sqrt2); }

/// P(low < Z <= high), accurate in either tail.
inline double normal_between(double low, double high) {
  return low > 0 ? normal_cdf(-low) - normal_cdf(-high) : normal_cdf(high) - normal_cdf(low);
}

double normal_quantile(double probability);

/// The two-sided p-value and critical value of Student's t, or of the normal if `degrees` is
/// infinite.
double two_sided_p(double statistic, double degrees);
double critical_value(double level, double degrees);

/// The upper tail probability of the chi-squared distribution.
double chi_squared_p(double statistic, double degrees);

}  // namespace censtau::core
