// Each family's copula C(u, v), its derivative by u, and its density, all as logarithms. The
// parameter comes from a link that may be any number.
#pragma once

#include "core/shared/dual.hpp"

namespace censtau::shared {

/// A value with its derivatives by the two margins' linear predictors and by the copula's own.
using Jet = Dual<3>;
inline constexpr int kByX = 0;
inline constexpr int kByY = 1;
inline constexpr int kByLink = 2;

enum class Family : std::uint32_t {
  kIndependence,
  kClayton,
  kGumbel,
  kJoe,
  kFrank,
  kGaussian,
  kStudent
};

/// Mills's ratios, and then 8 of Gauss and Legendre's nodes over 0 to 1, each with its weight.
inline constexpr int kCopulaTableEntries = plain::kMillsEntries + 16;

/// A probability u, as -log u and -log(1 - u).
struct Tails {
  Jet own;
  Jet other;
};

/// How many of the copula's arguments it is differentiated by; the first goes first.
enum class Order { kCopula, kConditional, kDensity };

/// Past these links, tau is within 0.02 of its limit and the likelihood has no digits left.
CENSTAU_SHARED double largest_link(Family family) {
  return family == Family::kFrank ? 80 : family >= Family::kGaussian ? 4.5 : 5;
}

struct Independence {
  static constexpr Family kFamily = Family::kIndependence;
  static constexpr bool kNeedsOther = false;

  static CENSTAU_SHARED Jet parameter(const Jet& /*link*/) { return {}; }
  static CENSTAU_SHARED Jet at(Order order, const Tails& u, const Tails& v, const Jet& /*theta*/,
                               const double* /*table*/) {
    return order == Order::kCopula        ? -(u.own + v.own)
           : order == Order::kConditional ? -v.own
                                          : Jet();
  }
};

struct Clayton {
  static constexpr Family kFamily = Family::kClayton;
  static constexpr bool kNeedsOther = false;

  static CENSTAU_SHARED Jet parameter(const Jet& link) { return exp(link); }
  static CENSTAU_SHARED Jet at(Order order, const Tails& u, const Tails& v, const Jet& theta,
                               const double* /*table*/) {
    const bool first = u.own.value > v.own.value;
    const Jet more = theta * (first ? Jet(u.own) : Jet(v.own));
    const Jet less = theta * (first ? Jet(v.own) : Jet(u.own));
    const Jet sum =
        more + log1p(-(exp(less - more) * expm1(-less)));  // Of u^-theta + v^-theta - 1.
    const Jet copula = -(sum * inverse(theta));
    if (order == Order::kCopula) return copula;
    const Jet conditional = copula - sum + (theta + 1) * u.own;
    return order == Order::kConditional ? conditional
                                        : conditional - sum + (theta + 1) * v.own + log1p(theta);
  }
};

struct Gumbel {
  static constexpr Family kFamily = Family::kGumbel;
  static constexpr bool kNeedsOther = false;

  static CENSTAU_SHARED Jet parameter(const Jet& link) { return exp(link) + 1; }
  static CENSTAU_SHARED Jet at(Order order, const Tails& u, const Tails& v, const Jet& theta,
                               const double* /*table*/) {
    const Jet a = log(u.own);
    const Jet b = log(v.own);
    const Jet log_norm = log_sum(theta * a, theta * b) * inverse(theta);
    const Jet norm = exp(log_norm);
    if (order == Order::kCopula) return -norm;
    const Jet conditional = u.own - norm + (theta - 1) * (a - log_norm);
    if (order == Order::kConditional) return conditional;
    return conditional + v.own + (theta - 1) * (b - log_norm) - log_norm + log(norm + (theta - 1));
  }
};

struct Joe {
  static constexpr Family kFamily = Family::kJoe;
  static constexpr bool kNeedsOther = true;

  static CENSTAU_SHARED Jet parameter(const Jet& link) { return exp(link) + 1; }
  static CENSTAU_SHARED Jet at(Order order, const Tails& u, const Tails& v, const Jet& theta,
                               const double* /*table*/) {
    const Jet a = -(theta * u.other);
    const Jet b = -(theta * v.other);
    const Jet rest_a = -expm1(a);
    const Jet rest_b = -expm1(b);
    const Jet both = rest_a * rest_b;
    const Jet sum = both.value < 0.5 ? log1p(-both) : log_sum(a, b + log(rest_a));  // Of 1 - both.
    const Jet power = sum * inverse(theta);
    if (order == Order::kCopula) return log(-expm1(power));
    const Jet first = power - sum + a + u.other;
    return order == Order::kConditional ? first + log(rest_b)
                                        : first - sum + b + v.other + log(exp(sum) + (theta - 1));
  }
};

struct Frank {
  static constexpr Family kFamily = Family::kFrank;
  static constexpr bool kNeedsOther = false;

  // The formulas are 0 over 0 at independence.
  static CENSTAU_SHARED Jet parameter(const Jet& link) {
    return link.chain(plain::absolute(link.value) < 1e-5 ? 3e-5 : 3 * link.value, 3);
  }
  static CENSTAU_SHARED Jet at(Order order, const Tails& u, const Tails& v, const Jet& theta,
                               const double* /*table*/) {
    const Jet a = -(theta * exp(-u.own));
    const Jet b = -(theta * exp(-v.own));
    const Jet scale = inverse(expm1(-theta));
    const Jet share = expm1(b) * scale;
    const Jet ratio = expm1(a) * share;
    // 1 + ratio, in terms of one sign where it would otherwise cancel.
    const Jet sum = ratio.value > -0.5 ? log1p(ratio)
                                       : log(exp(a) * share + exp(b) * expm1(-theta - b) * scale);
    if (order == Order::kCopula) return log(-(sum * inverse(theta)));
    return order == Order::kConditional ? a + log(share) - sum
                                        : a + b - sum * 2 + log(-(theta * scale));
  }
};

/// The correlation is tanh of the link; these families take half of the link's, which keeps digits.
struct Correlation {
  static CENSTAU_SHARED Jet half(const Jet& link) {
    const Jet rise = expm1(link);
    return rise * inverse(rise + 2);
  }
  CENSTAU_SHARED explicit Correlation(const Jet& t)
      : rho(t * inverse(t * t + 1) * 2), apart((-(t * t) + 1) * inverse(t * t + 1)) {}

  Jet rho;
  Jet apart;  // The root of 1 - rho^2.
};

struct Gaussian {
  static constexpr Family kFamily = Family::kGaussian;
  static constexpr bool kNeedsOther = true;

  static CENSTAU_SHARED Jet parameter(const Jet& link) { return Correlation::half(link); }
  static CENSTAU_SHARED Jet score(const Tails& u, const double* table) {
    const bool low = u.own.value > u.other.value;
    const Jet depth = low ? Jet(u.own) : Jet(u.other);
    const double z = plain::normal_tail_quantile(depth.value, table);
    return depth.chain(z, plain::mills_ratio(z, table)) * (low ? -1 : 1);
  }
  /// Plackett's integral over the correlation 2t / (1 + t^2), in panels that halve towards t = 1.
  static CENSTAU_SHARED double beyond_independence(double x, double y, double half,
                                                   const double* table) {
    const double end = plain::absolute(half);
    const double product = half < 0 ? -x * y : x * y;
    double sum = 0;
    for (double from = 0; from < end;) {
      const double to = (1 + from) / 2 < end ? (1 + from) / 2 : end;
      for (int k = plain::kMillsEntries; k < kCopulaTableEntries; k += 2) {
        const double t = from + (to - from) * table[k];
        const double more = 1 + t * t;
        const double less = 1 - t * t;
        sum += (to - from) * table[k + 1] / more *
               plain::exp(more * (2 * t * product - more * (x * x + y * y) / 2) / (less * less));
      }
      from = to;
    }
    return (half < 0 ? -sum : sum) / plain::kPi;
  }
  static CENSTAU_SHARED Jet at(Order order, const Tails& u, const Tails& v, const Jet& half,
                               const double* table) {
    const Correlation r(half);
    const Jet x = score(u, table);
    const Jet y = score(v, table);
    const Jet given = (y - r.rho * x) * inverse(r.apart);
    if (order == Order::kDensity) return (y * y - given * given) * 0.5 - log(r.apart);
    const double chance = plain::log_normal_cdf(given.value, table);
    if (order == Order::kConditional)
      return given.chain(chance, plain::exp(plain::log_normal_density(given.value) - chance));
    const double other =
        plain::log_normal_cdf((x.value - r.rho.value * y.value) / r.apart.value, table);
    const double density = plain::log_normal_density(x.value);
    Jet copula =
        x * plain::exp(density + chance) +
        y * plain::exp(plain::log_normal_density(y.value) + other) +
        r.rho * (plain::exp(density + plain::log_normal_density(given.value)) / r.apart.value);
    copula.value = plain::exp(-u.own.value - v.own.value) +
                   beyond_independence(x.value, y.value, half.value, table);
    return log(copula);
  }
};

/// With 4 degrees of freedom, whose distribution functions have closed forms.
struct Student {
  static constexpr Family kFamily = Family::kStudent;
  static constexpr bool kNeedsOther = true;

  static CENSTAU_SHARED Jet parameter(const Jet& link) { return Correlation::half(link); }
  /// A tail is w^2 (3 - w) / 4, where 1 - w is |t| over the root of 4 + t^2.
  static CENSTAU_SHARED Jet score(const Tails& u) {
    const bool low = u.own.value > u.other.value;
    const Jet depth = low ? Jet(u.own) : Jet(u.other);
    const double tail = 4 * plain::exp(-(depth.value < 300 ? depth.value : 300));
    double w = std::sqrt(tail / 2.5);
    for (int step = 0; step < 5; ++step) w -= (w * w * (3 - w) - tail) / (3 * w * (2 - w));
    const Jet found = depth.chain(w, -tail / (3 * w * (2 - w)));
    return (found - 1) * inverse(root(found * (-found + 2))) * (low ? 2 : -2);
  }
  /// Dunnett and Sobel's part for one argument.
  static CENSTAU_SHARED Jet part(const Jet& x, const Jet& y, const Correlation& r) {
    const Jet narrow = inverse(root(x * x + 4));
    const Jet w = (y - r.rho * x) * narrow * inverse(r.apart);
    const Jet first = atan(w) * (2 / plain::kPi) + 1;
    const Jet second = first + w * inverse(w * w + 1) * (2 / plain::kPi);
    return x * narrow * (first + second * narrow * narrow * 2) * 0.25;
  }
  static CENSTAU_SHARED Jet at(Order order, const Tails& u, const Tails& v, const Jet& half,
                               const double* /*table*/) {
    const Correlation r(half);
    const Jet x = score(u);
    const Jet y = score(v);
    if (order == Order::kCopula)
      return log(part(x, y, r) + part(y, x, r) + atan(half) * (1 / plain::kPi) + 0.25);
    const Jet w = (y - r.rho * x) * inverse(root(x * x + 4) * r.apart);
    const Jet fall = inverse(w * w + 1);
    if (order == Order::kConditional)
      return log((atan(w) + w * fall * (fall * (2.0 / 3) + 1)) * (1 / plain::kPi) + 0.5);
    return log(fall) * 3 + log1p(y * y * 0.25) * 2.5 - log1p(x * x * 0.25) * 0.5 -
           log(r.apart * (9 * plain::kPi / 32));
  }
};

/// Calls `visit` with the family as a type.
template <class Visit>
auto with_family(Family family, Visit visit) {
  switch (family) {
    case Family::kClayton:
      return visit(Clayton());
    case Family::kGumbel:
      return visit(Gumbel());
    case Family::kJoe:
      return visit(Joe());
    case Family::kFrank:
      return visit(Frank());
    case Family::kGaussian:
      return visit(Gaussian());
    case Family::kStudent:
      return visit(Student());
    default:
      return visit(Independence());
  }
}

}  // namespace censtau::shared
