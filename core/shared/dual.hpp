// Forward-mode automatic differentiation: a dual number carries a value and its exact gradient
// through arithmetic by the chain rule. Its parts are doubles or vectors of them (lanewise.hpp),
// and a `Constant` is a number or such a vector.
#pragma once

#include "core/shared/elementary.hpp"

namespace censtau::shared {

template <int kSize, class Real = double>
struct Dual {
  /// Returns f(this), given the value and the derivative of f here.
  template <class Constant>
  [[nodiscard]] CENSTAU_SHARED Dual chain(Real result, Constant derivative) const {
    Dual dual{result};
    for (int k = 0; k < kSize; ++k) dual.gradient[k] = derivative * gradient[k];
    return dual;
  }

  friend CENSTAU_SHARED Dual operator+(const Dual& a, const Dual& b) {
    Dual dual{a.value + b.value};
    for (int k = 0; k < kSize; ++k) dual.gradient[k] = a.gradient[k] + b.gradient[k];
    return dual;
  }
  template <class Constant>
  friend CENSTAU_SHARED Dual operator+(const Dual& a, Constant b) {
    Dual dual = a;
    dual.value += b;
    return dual;
  }
  friend CENSTAU_SHARED Dual operator-(const Dual& a) { return a.chain(-a.value, -1); }
  friend CENSTAU_SHARED Dual operator-(const Dual& a, const Dual& b) { return a + -b; }
  template <class Constant>
  friend CENSTAU_SHARED Dual operator-(const Dual& a, Constant b) {
    return a + -b;
  }
  template <class Constant>
  friend CENSTAU_SHARED Dual operator*(const Dual& a, Constant b) {
    return a.chain(a.value * b, b);
  }
  friend CENSTAU_SHARED Dual operator*(const Dual& a, const Dual& b) {
    Dual dual{a.value * b.value};
    for (int k = 0; k < kSize; ++k)
      dual.gradient[k] = a.gradient[k] * b.value + b.gradient[k] * a.value;
    return dual;
  }

  /// Returns `holds ? a : b`, in each lane.
  template <class Mask>
  friend CENSTAU_SHARED Dual select(Mask holds, const Dual& a, const Dual& b) {
    Dual dual{holds ? a.value : b.value};
    for (int k = 0; k < kSize; ++k) dual.gradient[k] = holds ? a.gradient[k] : b.gradient[k];
    return dual;
  }

  // The derivative is -1 / a^2. It is applied as two factors, since a^2 may overflow.
  friend CENSTAU_SHARED Dual inverse(const Dual& a) {
    const Real result = 1 / a.value;
    return a.chain(Real{}, -result).chain(result, result);
  }
  friend CENSTAU_SHARED Dual square_root(const Dual& a) {
    const Real result = plain::sqrt(a.value);
    return a.chain(result, 0.5 / result);
  }
  friend CENSTAU_SHARED Dual exp(const Dual& a) {
    const Real result = plain::exp(a.value);
    return a.chain(result, result);
  }
  friend CENSTAU_SHARED Dual expm1(const Dual& a) {
    const plain::Exponential<Real> exponential(a.value);
    return a.chain(exponential.minus_one(), exponential.value());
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
    const auto first = a.value > b.value;
    const Dual larger = select(first, a, b);
    return larger + log1p(exp(select(first, b, a) - larger));
  }

  Real value{};
  Real gradient[kSize]{};  // NOLINT(modernize-avoid-c-arrays): device code has no std::array.
};

}  // namespace censtau::shared
