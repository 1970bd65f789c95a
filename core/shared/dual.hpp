// Forward-mode automatic differentiation: a dual number carries a value and its exact gradient
// through arithmetic by the chain rule.
#pragma once

#include "core/shared/elementary.hpp"

namespace censtau::shared {

template <int kSize>
struct Dual {
  /// Returns f(this), given the value and the derivative of f here.
  [[nodiscard]] CENSTAU_SHARED Dual chain(double result, double derivative) const {
    Dual dual{result};
    for (int k = 0; k < kSize; ++k) dual.gradient[k] = derivative * gradient[k];
    return dual;
  }

  friend CENSTAU_SHARED Dual operator+(const Dual& a, const Dual& b) {
    Dual dual{a.value + b.value};
    for (int k = 0; k < kSize; ++k) dual.gradient[k] = a.gradient[k] + b.gradient[k];
    return dual;
  }
  friend CENSTAU_SHARED Dual operator+(Dual a, double b) {
    a.value += b;
    return a;
  }
  friend CENSTAU_SHARED Dual operator-(const Dual& a) { return a.chain(-a.value, -1); }
  friend CENSTAU_SHARED Dual operator-(const Dual& a, const Dual& b) { return a + -b; }
  friend CENSTAU_SHARED Dual operator-(const Dual& a, double b) { return a + -b; }
  friend CENSTAU_SHARED Dual operator*(const Dual& a, double b) { return a.chain(a.value * b, b); }
  friend CENSTAU_SHARED Dual operator*(const Dual& a, const Dual& b) {
    Dual dual{a.value * b.value};
    for (int k = 0; k < kSize; ++k)
      dual.gradient[k] = a.gradient[k] * b.value + b.gradient[k] * a.value;
    return dual;
  }

  // The derivative is -1 / a^2. It is applied as two factors, since a^2 may overflow.
  friend CENSTAU_SHARED Dual inverse(const Dual& a) {
    const double result = 1 / a.value;
    return a.chain(0, -result).chain(result, result);
  }
  friend CENSTAU_SHARED Dual square_root(const Dual& a) {
    const double result = std::sqrt(a.value);
    return a.chain(result, 0.5 / result);
  }
  friend CENSTAU_SHARED Dual exp(const Dual& a) {
    const double result = plain::exp(a.value);
    return a.chain(result, result);
  }
  friend CENSTAU_SHARED Dual expm1(const Dual& a) {
    const bool small = plain::absolute(a.value) < 0.34;
    const double exponential = small ? plain::small_expm1(a.value) : plain::exp(a.value);
    return small ? a.chain(exponential, exponential + 1) : a.chain(exponential - 1, exponential);
  }
  /// An argument that rounding has left at or below 0 is taken as tiny, with a gradient of 0.
  friend CENSTAU_SHARED Dual log(const Dual& a) {
    return a.chain(plain::log(a.value), a.value > 1e-305 ? 1 / a.value : 0);
  }
  friend CENSTAU_SHARED Dual log1p(const Dual& a) {
    return a.chain(plain::log1p(a.value), 1 / (1 + a.value));
  }
  friend CENSTAU_SHARED Dual atan(const Dual& a) {
    return a.chain(plain::atan(a.value), 1 / (1 + a.value * a.value));
  }
  /// Returns log(e^a + e^b).
  friend CENSTAU_SHARED Dual log_sum(const Dual& a, const Dual& b) {
    const bool first = a.value > b.value;
    const Dual larger = first ? Dual(a) : Dual(b);
    return larger + log1p(exp((first ? Dual(b) : Dual(a)) - larger));
  }

  double value = 0;
  double gradient[kSize]{};  // NOLINT(modernize-avoid-c-arrays): device code has no std::array.
};

}  // namespace censtau::shared
