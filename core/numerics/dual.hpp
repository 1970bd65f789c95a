// A value with its exact derivatives, carried through arithmetic by the chain rule.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace censtau::core {

template <std::size_t kSize>
struct Dual {
  /// f(this), given f's value and derivative.
  [[nodiscard]] Dual chain(double result, double derivative) const {
    Dual out{result};
    for (std::size_t k = 0; k < kSize; ++k) out.slope[k] = derivative * slope[k];
    return out;
  }

  friend Dual operator+(Dual a, const Dual& b) {
    a.value += b.value;
    for (std::size_t k = 0; k < kSize; ++k) a.slope[k] += b.slope[k];
    return a;
  }
  friend Dual operator-(Dual a, const Dual& b) {
    a.value -= b.value;
    for (std::size_t k = 0; k < kSize; ++k) a.slope[k] -= b.slope[k];
    return a;
  }
  friend Dual operator+(Dual a, double b) {
    a.value += b;
    return a;
  }
  friend Dual operator*(const Dual& a, double b) { return a.chain(a.value * b, b); }
  friend Dual operator*(const Dual& a, const Dual& b) {
    Dual out{a.value * b.value};
    for (std::size_t k = 0; k < kSize; ++k)
      out.slope[k] = a.slope[k] * b.value + b.slope[k] * a.value;
    return out;
  }
  friend Dual exp(const Dual& a) {
    const double result = std::exp(a.value);
    return a.chain(result, result);
  }
  friend Dual log(const Dual& a) { return a.chain(std::log(a.value), 1 / a.value); }

  double value = 0;
  std::array<double, kSize> slope{};
};

/// log(1 + e^x), and its derivative.
inline std::pair<double, double> softplus_and_slope(double x) {
  const double small = std::exp(-std::abs(x));
  return {std::max(x, 0.0) + std::log1p(small), (x > 0 ? 1 : small) / (1 + small)};
}

inline double softplus(double x) { return softplus_and_slope(x).first; }

template <std::size_t kSize>
Dual<kSize> softplus(const Dual<kSize>& x) {
  const auto [result, slope] = softplus_and_slope(x.value);
  return x.chain(result, slope);
}

}  // namespace censtau::core
