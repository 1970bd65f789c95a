// Elementary functions in plain arithmetic, good to a few units in the last place. The system's
// differ between processors, and so would break the backends' agreement. Each takes a double or a
// vector of them (lanewise.hpp).
#pragma once

#include "core/shared/lanewise.hpp"

namespace censtau::shared::plain {

inline constexpr double kPi = 3.141592653589793;
inline constexpr double kLogTwoHigh = 0.6931471803691238;  // Its last 21 bits are 0.
inline constexpr double kLogTwoLow = 1.9082149292705877e-10;
inline constexpr double kLogRootTwoPi = 0.9189385332046728;

template <class Real>
CENSTAU_SHARED Real absolute(Real x) {
  return x < 0 ? -x : x;
}
template <class Real>
CENSTAU_SHARED Real at_least(Real x, double least) {
  return x > least ? x : least;
}
template <class Real>
CENSTAU_SHARED Real sqrt(Real x) {
  return by_lane(x, [](double one) { return std::sqrt(one); });
}

/// Returns e^r - 1 by its Taylor series, for |r| up to half of log 2.
template <class Real>
CENSTAU_SHARED Real small_expm1(Real r) {
  const Real r2 = r * r;
  const Real r4 = r2 * r2;
  const Real low = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
  const Real middle = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
  const Real high =
      (1.0 / 3628800 + r * (1.0 / 39916800)) + r2 * (1.0 / 479001600 + r * (1.0 / 6227020800));
  return r + r2 * (low + r4 * (middle + r4 * high));
}

/// Holds e^x as 2^k e^r, where k is x / log 2 rounded. Adding kRounder leaves k in the low bits,
/// from which 2^k is built. The argument is clamped, so the result is between 1e-305 and 1e305.
template <class Real>
struct Exponential {
  CENSTAU_SHARED explicit Exponential(Real x) {
    x = x > 700 ? 700 : x;
    x = x < -700 ? -700 : x;
    constexpr double kRounder = 0x1.8p52;
    const Real shifted = x * 1.4426950408889634 + kRounder;
    const Real k = shifted - kRounder;
    const auto bits = (read_as<typename BitsOf<Real>::Type>(&shifted) + 1023) << 52;
    power_of_two = read_as<Real>(&bits);
    excess = power_of_two * small_expm1((x - k * kLogTwoHigh) - k * kLogTwoLow);
  }
  [[nodiscard]] CENSTAU_SHARED Real value() const { return power_of_two + excess; }
  /// Near x = 0 the power is 1, so no digits cancel.
  [[nodiscard]] CENSTAU_SHARED Real minus_one() const { return (power_of_two - 1) + excess; }

  Real power_of_two;
  Real excess;
};

template <class Real>
CENSTAU_SHARED Real exp(Real x) {
  return Exponential<Real>(x).value();
}
template <class Real>
CENSTAU_SHARED Real expm1(Real x) {
  return Exponential<Real>(x).minus_one();
}

/// Returns log((1 + s) / (1 - s)) by the series of 2 atanh(s), for |s| up to 0.172.
template <class Real>
CENSTAU_SHARED Real log_ratio(Real s) {
  const Real z = s * s;
  const Real z2 = z * z;
  const Real z4 = z2 * z2;
  const Real low = (2.0 / 3 + z * (2.0 / 5)) + z2 * (2.0 / 7 + z * (2.0 / 9));
  const Real high = (2.0 / 11 + z * (2.0 / 13)) + z2 * (2.0 / 15 + z * (2.0 / 17));
  return 2 * s + s * z * (low + z4 * (high + z4 * (2.0 / 19 + z * (2.0 / 21))));
}

/// Holds x as 2^k m, with m between sqrt(1/2) and sqrt(2). An x below 1e-305 is taken as 1e-305.
template <class Real>
struct Factored {
  CENSTAU_SHARED explicit Factored(Real x) {
    x = x < 1e-305 ? 1e-305 : x;
    constexpr std::uint64_t kOne = 0x3FF0000000000000;
    constexpr std::uint64_t kRootHalf = 0x3FE6A09E667F3BCD;
    constexpr std::uint64_t kTwoTo52 = 0x4330000000000000;
    const auto bits = read_as<typename BitsOf<Real>::Type>(&x);
    const auto k_plus_1023 = (bits + (kOne - kRootHalf)) >> 52;
    const auto bits_of_m = bits + kOne - (k_plus_1023 << 52);
    m = read_as<Real>(&bits_of_m);
    // AVX2 cannot convert 64-bit integers, so this one becomes the last digits of 2^52.
    const auto bits_of_sum = k_plus_1023 | kTwoTo52;
    k = read_as<Real>(&bits_of_sum) - (0x1p52 + 1023);
  }

  Real k;
  Real m;
};

/// Returns log(2^k (1 + s) / (1 - s)).
template <class Real>
CENSTAU_SHARED Real log_of_factors(Real k, Real s) {
  return k * kLogTwoHigh + (log_ratio(s) + k * kLogTwoLow);
}

template <class Real>
CENSTAU_SHARED Real log(Real x) {
  const Factored<Real> factors(x);
  // Adding 0 * x makes the result NaN if x is.
  return log_of_factors(factors.k, (factors.m - 1) / (factors.m + 1)) + 0 * x;
}

/// Where 1 + x is its own m, s is found from x, which has the digits that the sum has lost.
template <class Real>
CENSTAU_SHARED Real log1p(Real x) {
  const Factored<Real> factors(1 + x);
  const Real m_minus_1 = factors.k == 0 ? x : factors.m - 1;
  return log_of_factors(factors.k, m_minus_1 / (2 + m_minus_1)) + 0 * x;
}

/// Halves the angle twice, and then sums the Taylor series.
template <class Real>
CENSTAU_SHARED Real atan(Real x) {
  Real t = absolute(x) > 1 ? 1 / absolute(x) : absolute(x);
  for (int halving = 0; halving < 2; ++halving) t /= 1 + sqrt(1 + t * t);
  Real series{};
  for (int k = 23; k > 0; k -= 2) series = 1.0 / k - t * t * series;
  const Real angle = absolute(x) > 1 ? kPi / 2 - 4 * t * series : 4 * t * series;
  return x < 0 ? -angle : angle;
}

/// Mills's ratio, Q(z) / phi(z), by Laplace's continued fraction.
template <class Real>
CENSTAU_SHARED Real mills_fraction(Real z, int depth) {
  Real tail = z;
  for (int k = depth; k > 0; --k) tail = z + static_cast<double>(k) / tail;
  return 1 / tail;
}

/// The table holds Mills's ratio at 0, 1/4, ..., 10.
inline constexpr int kMillsEntries = 41;

/// Returns Mills's ratio R for z from a little below 0 upwards, by the Taylor series about the
/// nearest entry. The recurrence for its terms follows from R' = z R - 1.
template <class Real>
CENSTAU_SHARED Real mills_ratio(Real z, const double* table) {
  const Real centre = by_lane(z, [](double one) {
    return one > 0 && one < 10 ? static_cast<int>(4 * one + 0.49) * 0.25 : 0;
  });
  const Real h = z - centre;
  Real before = by_lane(centre, [table](double one) { return table[static_cast<int>(4 * one)]; });
  Real term = (centre * before - 1) * h;
  Real sum = before + term;
  for (int k = 2; k < 14; ++k) {
    const Real next = (centre * term + before * h) * (h * (1.0 / k));
    before = term;
    sum += term = next;
  }
  if (any(!(z < 10))) sum = z < 10 ? sum : mills_fraction(z, 14);
  return sum;
}

template <class Real>
CENSTAU_SHARED Real log_normal_density(Real z) {
  return -0.5 * z * z - kLogRootTwoPi;
}

template <class Real>
CENSTAU_SHARED Real log_normal_cdf(Real z, const double* mills) {
  const Real log_tail = log_normal_density(z) + log(mills_ratio(absolute(z), mills));
  return z < 0 ? log_tail : log1p(-exp(log_tail));
}

/// Returns the z >= 0 whose upper tail is exp(-neg_log_tail), by Halley's method from Hastings's
/// approximation.
template <class Real>
CENSTAU_SHARED Real normal_tail_quantile(Real neg_log_tail, const double* mills) {
  const Real t = sqrt(2 * neg_log_tail);
  Real z = t - (2.30753 + 0.27061 * t) / (1 + t * (0.99229 + 0.04481 * t));
  for (int step = 0; step < 2; ++step) {
    const Real ratio = mills_ratio(z, mills);
    const Real newton = (log_normal_density(z) + log(ratio) + neg_log_tail) * ratio;
    z += newton / (1 + newton * (1 / ratio - z) / 2);
  }
  return z;
}

}  // namespace censtau::shared::plain
