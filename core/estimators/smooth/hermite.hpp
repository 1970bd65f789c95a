#pragma once

#include <cmath>
#include <span>

namespace censtau::core {

/// Writes He_d(w) / sqrt(d!) for d = 0, 1, ..., where w = 1.13 z / sqrt(1 + z^2 / 9). For a
/// standard normal z these are nearly orthonormal, since w has a variance of 1. And since w is
/// bounded, they level off far out, where a polynomial in z would raise mass that no subject
/// supports.
inline void bounded_hermite(double z, std::span<double> values) {
  const double w = 1.13 * z / std::sqrt(1 + z * z / 9);
  values[0] = 1;
  // This is the recurrence He_d = w He_(d-1) - (d - 1) He_(d-2), divided by sqrt(d!).
  for (std::size_t d = 1; d < values.size(); ++d) {
    const auto degree = static_cast<double>(d);
    const double before = d > 1 ? std::sqrt(degree - 1) * values[d - 2] : 0;
    values[d] = (w * values[d - 1] - before) / std::sqrt(degree);
  }
}

}  // namespace censtau::core
