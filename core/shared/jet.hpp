// A value with its exact derivatives by a copula's two arguments and its parameter.
#pragma once

#include "core/shared/elementary.hpp"

namespace censtau::shared {

struct Jet {
  /// f(this), given f's value and derivative.
  [[nodiscard]] CENSTAU_SHARED Jet chain(double result, double slope) const {
    return {result, slope * by_x, slope * by_y, slope * by_link};
  }

  double value = 0;
  double by_x = 0;
  double by_y = 0;
  double by_link = 0;
};

CENSTAU_SHARED Jet operator+(const Jet& a, const Jet& b) {
  return {a.value + b.value, a.by_x + b.by_x, a.by_y + b.by_y, a.by_link + b.by_link};
}
CENSTAU_SHARED Jet operator-(const Jet& a) { return {-a.value, -a.by_x, -a.by_y, -a.by_link}; }
CENSTAU_SHARED Jet operator-(const Jet& a, const Jet& b) { return a + -b; }
CENSTAU_SHARED Jet operator+(const Jet& a, double b) {
  return {a.value + b, a.by_x, a.by_y, a.by_link};
}
CENSTAU_SHARED Jet operator-(const Jet& a, double b) { return a + -b; }
CENSTAU_SHARED Jet operator*(const Jet& a, double b) { return a.chain(a.value * b, b); }
CENSTAU_SHARED Jet operator*(const Jet& a, const Jet& b) {
  return {a.value * b.value, a.by_x * b.value + b.by_x * a.value,
          a.by_y * b.value + b.by_y * a.value, a.by_link * b.value + b.by_link * a.value};
}

CENSTAU_SHARED Jet inverse(const Jet& a) {
  const double result = 1 / a.value;
  return a.chain(0, -result).chain(result, result);
}
CENSTAU_SHARED Jet root(const Jet& a) {
  const double result = std::sqrt(a.value);
  return a.chain(result, 0.5 / result);
}
CENSTAU_SHARED Jet exp(const Jet& a) {
  const double result = plain::exp(a.value);
  return a.chain(result, result);
}
CENSTAU_SHARED Jet expm1(const Jet& a) {
  const bool small = plain::absolute(a.value) < 0.34;
  const double found = small ? plain::small_expm1(a.value) : plain::exp(a.value);
  return small ? a.chain(found, found + 1) : a.chain(found - 1, found);
}
/// What rounding has left at or below 0 is taken as tiny, and as not moving.
CENSTAU_SHARED Jet log(const Jet& a) {
  return a.chain(plain::log(a.value), a.value > 1e-305 ? 1 / a.value : 0);
}
CENSTAU_SHARED Jet log1p(const Jet& a) { return a.chain(plain::log1p(a.value), 1 / (1 + a.value)); }
CENSTAU_SHARED Jet atan(const Jet& a) {
  return a.chain(plain::atan(a.value), 1 / (1 + a.value * a.value));
}

/// log(e^a + e^b)
CENSTAU_SHARED Jet log_sum(const Jet& a, const Jet& b) {
  const bool first = a.value > b.value;
  const Jet larger = first ? Jet(a) : Jet(b);
  return larger + log1p(exp((first ? Jet(b) : Jet(a)) - larger));
}

}  // namespace censtau::shared
