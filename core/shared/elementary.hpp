// Elementary functions in plain arithmetic, good to a few units in the last place. The system's
// differ between processors, and so would break the backends' agreement.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>

#include "core/shared/host_device.hpp"

namespace censtau::shared::plain {

inline constexpr double kPi = 3.141592653589793;
inline constexpr double kLogTwoHigh = 0.6931471803691238;  // Its last 21 bits are 0.
inline constexpr double kLogTwoLow = 1.9082149292705877e-10;
inline constexpr double kLogRootTwoPi = 0.9189385332046728;

CENSTAU_SHARED double absolute(double x) { return x < 0 ? -x : x; }
CENSTAU_SHARED double at_least(double x, double least) { return x > least ? x : least; }

/// Returns e^r - 1 by its Taylor series, for |r| up to half of log 2.
CENSTAU_SHARED double small_expm1(double r) {
  const double r2 = r * r;
  const double r4 = r2 * r2;
  const double low = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
  const double middle = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
  const double high =
      (1.0 / 3628800 + r * (1.0 / 39916800)) + r2 * (1.0 / 479001600 + r * (1.0 / 6227020800));
  return r + r2 * (low + r4 * (middle + r4 * high));
}

/// Uses e^x = 2^k e^r, where k is x / log 2 rounded. Adding kRounder leaves k in the low bits, from
/// which 2^k is built. The argument is clamped, so the result is between 1e-305 and 1e305.
CENSTAU_SHARED double exp(double x) {
  x = x > 700 ? 700 : x < -700 ? -700 : x;
  constexpr double kRounder = 0x1.8p52;
  const double shifted = x * 1.4426950408889634 + kRounder;
  const double k = shifted - kRounder;
  std::uint64_t bits = 0;
  memcpy(&bits, &shifted, sizeof bits);
  bits = (bits + 1023) << 52;
  double scale = 0;
  memcpy(&scale, &bits, sizeof scale);
  return scale + scale * small_expm1((x - k * kLogTwoHigh) - k * kLogTwoLow);
}

CENSTAU_SHARED double expm1(double x) { return absolute(x) < 0.34 ? small_expm1(x) : exp(x) - 1; }

/// Returns log((1 + s) / (1 - s)) by the series of 2 atanh(s), for |s| up to 0.172.
CENSTAU_SHARED double log_ratio(double s) {
  const double z = s * s;
  const double z2 = z * z;
  const double z4 = z2 * z2;
  const double low = (2.0 / 3 + z * (2.0 / 5)) + z2 * (2.0 / 7 + z * (2.0 / 9));
  const double high = (2.0 / 11 + z * (2.0 / 13)) + z2 * (2.0 / 15 + z * (2.0 / 17));
  return 2 * s + s * z * (low + z4 * (high + z4 * (2.0 / 19 + z * (2.0 / 21))));
}

/// Uses x = 2^k m, with m between sqrt(1/2) and sqrt(2). An x below 1e-305 is taken as 1e-305.
CENSTAU_SHARED double log(double x) {
  x = x < 1e-305 ? 1e-305 : x;
  constexpr std::int64_t kRootHalf = 0x3FE6A09E667F3BCD;
  std::int64_t bits = 0;
  memcpy(&bits, &x, sizeof bits);
  const std::int64_t k = (bits - kRootHalf) >> 52;
  bits -= k * (std::int64_t{1} << 52);
  double m = 0;
  memcpy(&m, &bits, sizeof m);
  const auto twos = static_cast<double>(k);
  // Adding 0 * x makes the result NaN if x is.
  return twos * kLogTwoHigh + (log_ratio((m - 1) / (m + 1)) + twos * kLogTwoLow) + 0 * x;
}

CENSTAU_SHARED double log1p(double x) {
  return x > -0.29 && x < 0.41 ? log_ratio(x / (2 + x)) : log(1 + x);
}

/// Halves the angle twice, and then sums the Taylor series.
CENSTAU_SHARED double atan(double x) {
  double t = absolute(x) > 1 ? 1 / absolute(x) : absolute(x);
  for (int halving = 0; halving < 2; ++halving) t /= 1 + std::sqrt(1 + t * t);
  double series = 0;
  for (int k = 23; k > 0; k -= 2) series = 1.0 / k - t * t * series;
  const double angle = absolute(x) > 1 ? kPi / 2 - 4 * t * series : 4 * t * series;
  return x < 0 ? -angle : angle;
}

/// Mills's ratio, Q(z) / phi(z), by Laplace's continued fraction.
CENSTAU_SHARED double mills_fraction(double z, int depth) {
  double tail = z;
  for (int k = depth; k > 0; --k) tail = z + k / tail;
  return 1 / tail;
}

/// The table holds Mills's ratio at 0, 1/4, ..., 10.
inline constexpr int kMillsEntries = 41;

/// Returns Mills's ratio R for z from a little below 0 upwards, by the Taylor series about the
/// nearest entry. The recurrence for its terms follows from R' = z R - 1.
CENSTAU_SHARED double mills_ratio(double z, const double* table) {
  if (!(z < 10)) return mills_fraction(z, 14);
  const int entry = z > 0 ? static_cast<int>(4 * z + 0.49) : 0;
  const double centre = entry * 0.25;
  const double h = z - centre;
  double before = table[entry];
  double term = (centre * before - 1) * h;
  double sum = before + term;
  for (int k = 2; k < 14; ++k) {
    const double next = (centre * term + before * h) * (h * (1.0 / k));
    before = term;
    sum += term = next;
  }
  return sum;
}

CENSTAU_SHARED double log_normal_density(double z) { return -0.5 * z * z - kLogRootTwoPi; }

CENSTAU_SHARED double log_normal_cdf(double z, const double* mills) {
  const double log_tail = log_normal_density(z) + log(mills_ratio(absolute(z), mills));
  return z < 0 ? log_tail : log1p(-exp(log_tail));
}

/// Returns the z >= 0 whose upper tail is exp(-neg_log_tail), by Halley's method from Hastings's
/// approximation.
CENSTAU_SHARED double normal_tail_quantile(double neg_log_tail, const double* mills) {
  const double t = std::sqrt(2 * neg_log_tail);
  double z = t - (2.30753 + 0.27061 * t) / (1 + t * (0.99229 + 0.04481 * t));
  for (int step = 0; step < 2; ++step) {
    const double ratio = mills_ratio(z, mills);
    const double newton = (log_normal_density(z) + log(ratio) + neg_log_tail) * ratio;
    z += newton / (1 + newton * (1 / ratio - z) / 2);
  }
  return z;
}

}  // namespace censtau::shared::plain
