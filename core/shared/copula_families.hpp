// Each family's copula C(u, v), its conditional distribution dC/du, and its density d2C/du dv, all
// as logarithms. `parameter` maps an unrestricted link to the family's parameter, and `evaluate`
// returns the logarithm that `order` asks for. Every family is symmetric in u and v.
//
// tests/reference/copulas.py has the plain formulas.
#pragma once

#include "core/shared/dual.hpp"

namespace censtau::shared {

/// A value with its derivatives by the two margins' linear predictors and by the copula's link.
template <class Real>
using JetOf = Dual<3, Real>;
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

/// The table holds Mills's ratios, and then 8 Gauss-Legendre nodes on (0, 1), each followed by its
/// weight.
inline constexpr int kCopulaTableEntries = plain::kMillsEntries + 16;

/// A probability u, as -log(u) and -log(1 - u), which keep their digits in both tails. The second
/// is filled in only for a family with kNeedsComplement.
template <class Real>
struct TailsOf {
  JetOf<Real> neg_log_u;
  JetOf<Real> neg_log_1mu;
};

/// Whether C is differentiated by neither argument, by u, or by both.
enum class Order { kCopula, kConditional, kDensity };

/// Past these links, tau is within 0.02 of its limit and the likelihood has no digits left.
CENSTAU_SHARED double largest_link(Family family) {
  return family == Family::kFrank ? 80 : family >= Family::kGaussian ? 4.5 : 5;
}

/// C = u v.
template <class Real>
struct Independence {
  using Jet = JetOf<Real>;
  using Tails = TailsOf<Real>;
  static constexpr Family kFamily = Family::kIndependence;
  static constexpr bool kNeedsComplement = false;

  static CENSTAU_SHARED Jet parameter(const Jet& /*link*/) { return {}; }
  static CENSTAU_SHARED Jet evaluate(Order order, const Tails& u, const Tails& v,
                                     const Jet& /*theta*/, const double* /*table*/) {
    return order == Order::kCopula        ? -(u.neg_log_u + v.neg_log_u)
           : order == Order::kConditional ? -v.neg_log_u
                                          : Jet();
  }
};

/// C = (u^-theta + v^-theta - 1)^(-1 / theta), with theta = exp(link).
template <class Real>
struct Clayton {
  using Jet = JetOf<Real>;
  using Tails = TailsOf<Real>;
  static constexpr Family kFamily = Family::kClayton;
  static constexpr bool kNeedsComplement = false;

  static CENSTAU_SHARED Jet parameter(const Jet& link) { return exp(link); }
  static CENSTAU_SHARED Jet evaluate(Order order, const Tails& u, const Tails& v, const Jet& theta,
                                     const double* /*table*/) {
    const auto u_is_smaller = u.neg_log_u.value > v.neg_log_u.value;
    const Jet larger = theta * select(u_is_smaller, u.neg_log_u, v.neg_log_u);
    const Jet smaller = theta * select(u_is_smaller, v.neg_log_u, u.neg_log_u);
    // This is log(u^-theta + v^-theta - 1), with the larger power factored out.
    const Jet log_base = larger + log1p(-(exp(smaller - larger) * expm1(-smaller)));
    const Jet copula = -(log_base * inverse(theta));
    if (order == Order::kCopula) return copula;
    const Jet conditional = copula - log_base + (theta + 1) * u.neg_log_u;
    return order == Order::kConditional
               ? conditional
               : conditional - log_base + (theta + 1) * v.neg_log_u + log1p(theta);
  }
};

/// C = exp(-((-log u)^theta + (-log v)^theta)^(1 / theta)), with theta = 1 + exp(link).
template <class Real>
struct Gumbel {
  using Jet = JetOf<Real>;
  using Tails = TailsOf<Real>;
  static constexpr Family kFamily = Family::kGumbel;
  static constexpr bool kNeedsComplement = false;

  static CENSTAU_SHARED Jet parameter(const Jet& link) { return exp(link) + 1; }
  static CENSTAU_SHARED Jet evaluate(Order order, const Tails& u, const Tails& v, const Jet& theta,
                                     const double* /*table*/) {
    const Jet a = log(u.neg_log_u);
    const Jet b = log(v.neg_log_u);
    const Jet log_norm = log_sum(theta * a, theta * b) * inverse(theta);
    const Jet norm = exp(log_norm);
    if (order == Order::kCopula) return -norm;
    const Jet conditional = u.neg_log_u - norm + (theta - 1) * (a - log_norm);
    if (order == Order::kConditional) return conditional;
    return conditional + v.neg_log_u + (theta - 1) * (b - log_norm) - log_norm +
           log(norm + (theta - 1));
  }
};

/// C = 1 - (1 - (1 - A) (1 - B))^(1 / theta), with A = (1 - u)^theta and B = (1 - v)^theta. The
/// parameter is theta = 1 + exp(link). Below, a and b are the logs of A and B.
template <class Real>
struct Joe {
  using Jet = JetOf<Real>;
  using Tails = TailsOf<Real>;
  static constexpr Family kFamily = Family::kJoe;
  static constexpr bool kNeedsComplement = true;

  static CENSTAU_SHARED Jet parameter(const Jet& link) { return exp(link) + 1; }
  static CENSTAU_SHARED Jet evaluate(Order order, const Tails& u, const Tails& v, const Jet& theta,
                                     const double* /*table*/) {
    const Jet a = -(theta * u.neg_log_1mu);
    const Jet b = -(theta * v.neg_log_1mu);
    const Jet one_minus_a = -expm1(a);
    const Jet one_minus_b = -expm1(b);
    const Jet product = one_minus_a * one_minus_b;
    // This is log(1 - (1 - A) (1 - B)), or log(A + B (1 - A)) where the first form would cancel.
    const auto cancels = product.value >= 0.5;
    Jet log_base = log1p(-product);
    if (any(cancels)) log_base = select(cancels, log_sum(a, b + log(one_minus_a)), log_base);
    const Jet power = log_base * inverse(theta);
    if (order == Order::kCopula) return log(-expm1(power));
    const Jet log_factor = power - log_base + a + u.neg_log_1mu;
    return order == Order::kConditional
               ? log_factor + log(one_minus_b)
               : log_factor - log_base + b + v.neg_log_1mu + log(exp(log_base) + (theta - 1));
  }
};

/// C = -log(1 + (e^(-theta u) - 1) (e^(-theta v) - 1) / (e^-theta - 1)) / theta, with theta = 3
/// link.
template <class Real>
struct Frank {
  using Jet = JetOf<Real>;
  using Tails = TailsOf<Real>;
  static constexpr Family kFamily = Family::kFrank;
  static constexpr bool kNeedsComplement = false;

  // The formulas are 0 / 0 at independence, so theta is kept just away from 0.
  static CENSTAU_SHARED Jet parameter(const Jet& link) {
    return link.chain(plain::absolute(link.value) < 1e-5 ? 3e-5 : 3 * link.value, 3);
  }
  static CENSTAU_SHARED Jet evaluate(Order order, const Tails& u, const Tails& v, const Jet& theta,
                                     const double* /*table*/) {
    const Jet a = -(theta * exp(-u.neg_log_u));
    const Jet b = -(theta * exp(-v.neg_log_u));
    const Jet scale = inverse(expm1(-theta));
    const Jet share = expm1(b) * scale;
    const Jet ratio = expm1(a) * share;
    // This is log(1 + ratio). Where that would cancel, it is written as two terms of one sign.
    const auto cancels = ratio.value <= -0.5;
    Jet log_base = log1p(ratio);
    if (any(cancels))
      log_base =
          select(cancels, log(exp(a) * share + exp(b) * expm1(-theta - b) * scale), log_base);
    if (order == Order::kCopula) return log(-(log_base * inverse(theta)));
    return order == Order::kConditional ? a + log(share) - log_base
                                        : a + b - log_base * 2 + log(-(theta * scale));
  }
};

/// The correlation is rho = tanh(link). The elliptical families take t = tanh(link / 2) as their
/// parameter, from which rho = 2 t / (1 + t^2) and sqrt(1 - rho^2) = (1 - t^2) / (1 + t^2) keep
/// their digits as rho nears 1.
template <class Real>
struct Correlation {
  using Jet = JetOf<Real>;

  static CENSTAU_SHARED Jet half_tanh(const Jet& link) {
    const Jet exp_minus_1 = expm1(link);
    return exp_minus_1 * inverse(exp_minus_1 + 2);
  }
  CENSTAU_SHARED explicit Correlation(const Jet& t)
      : rho(t * inverse(t * t + 1) * 2), residual_sd((-(t * t) + 1) * inverse(t * t + 1)) {}

  Jet rho;
  Jet residual_sd;  // This is sqrt(1 - rho^2).
};

/// C = Phi2(x, y; rho), the bivariate normal distribution at x = Phi^-1(u) and y = Phi^-1(v).
template <class Real>
struct Gaussian {
  using Jet = JetOf<Real>;
  using Tails = TailsOf<Real>;
  static constexpr Family kFamily = Family::kGaussian;
  static constexpr bool kNeedsComplement = true;

  static CENSTAU_SHARED Jet parameter(const Jet& link) {
    return Correlation<Real>::half_tanh(link);
  }
  /// Returns Phi^-1(u), from the smaller tail. Its derivative by -log(tail) is Mills's ratio.
  static CENSTAU_SHARED Jet quantile(const Tails& u, const double* table) {
    const auto low = u.neg_log_u.value > u.neg_log_1mu.value;
    const Jet neg_log_tail = select(low, u.neg_log_u, u.neg_log_1mu);
    const Real z = plain::normal_tail_quantile(neg_log_tail.value, table);
    return neg_log_tail.chain(z, plain::mills_ratio(z, table)) * (low ? -1.0 : 1.0);
  }
  /// Returns C - u v. By Plackett's identity that is the integral of the bivariate normal density
  /// over the correlation, from 0 to rho. It is taken over t, in panels that halve towards t = 1.
  static CENSTAU_SHARED Real beyond_independence(Real x, Real y, Real half_tanh,
                                                 const double* table) {
    const Real end = plain::absolute(half_tanh);
    const Real product = half_tanh < 0 ? -x * y : x * y;
    Real sum{};
    // A lane that has reached its end adds panels of no width.
    for (Real from{}; any(from < end);) {
      const Real to = (1 + from) / 2 < end ? (1 + from) / 2 : end;
      for (int k = plain::kMillsEntries; k < kCopulaTableEntries; k += 2) {
        const Real t = from + (to - from) * table[k];
        const Real one_plus_t2 = 1 + t * t;
        const Real one_minus_t2 = 1 - t * t;
        sum += (to - from) * table[k + 1] / one_plus_t2 *
               plain::exp(one_plus_t2 * (2 * t * product - one_plus_t2 * (x * x + y * y) / 2) /
                          (one_minus_t2 * one_minus_t2));
      }
      from = to;
    }
    return (half_tanh < 0 ? -sum : sum) / plain::kPi;
  }
  static CENSTAU_SHARED Jet evaluate(Order order, const Tails& u, const Tails& v,
                                     const Jet& half_tanh, const double* table) {
    const Correlation<Real> r(half_tanh);
    const Jet x = quantile(u, table);
    const Jet y = quantile(v, table);
    const Jet residual = (y - r.rho * x) * inverse(r.residual_sd);
    if (order == Order::kDensity) return (y * y - residual * residual) * 0.5 - log(r.residual_sd);
    const Real log_cdf_y_given_x = plain::log_normal_cdf(residual.value, table);
    if (order == Order::kConditional)
      return residual.chain(
          log_cdf_y_given_x,
          plain::exp(plain::log_normal_density(residual.value) - log_cdf_y_given_x));
    const Real log_cdf_x_given_y =
        plain::log_normal_cdf((x.value - r.rho.value * y.value) / r.residual_sd.value, table);
    const Real log_density_x = plain::log_normal_density(x.value);
    // The gradient of C has a closed form, by x, y and rho in turn. Only its value needs the
    // integral.
    Jet copula = x * plain::exp(log_density_x + log_cdf_y_given_x) +
                 y * plain::exp(plain::log_normal_density(y.value) + log_cdf_x_given_y) +
                 r.rho * (plain::exp(log_density_x + plain::log_normal_density(residual.value)) /
                          r.residual_sd.value);
    copula.value = plain::exp(-u.neg_log_u.value - v.neg_log_u.value) +
                   beyond_independence(x.value, y.value, half_tanh.value, table);
    return log(copula);
  }
};

/// The t copula with 4 degrees of freedom, for which the distribution functions have closed forms.
template <class Real>
struct Student {
  using Jet = JetOf<Real>;
  using Tails = TailsOf<Real>;
  static constexpr Family kFamily = Family::kStudent;
  static constexpr bool kNeedsComplement = true;

  static CENSTAU_SHARED Jet parameter(const Jet& link) {
    return Correlation<Real>::half_tanh(link);
  }
  /// Returns the t quantile of u. The tail beyond t is w^2 (3 - w) / 4, where
  /// 1 - w = |t| / sqrt(4 + t^2), and Newton's method solves that for w.
  static CENSTAU_SHARED Jet quantile(const Tails& u) {
    const auto low = u.neg_log_u.value > u.neg_log_1mu.value;
    const Jet neg_log_tail = select(low, u.neg_log_u, u.neg_log_1mu);
    const Real tail = 4 * plain::exp(-(neg_log_tail.value < 300 ? neg_log_tail.value : 300));
    Real w = plain::sqrt(tail / 2.5);
    for (int step = 0; step < 5; ++step) w -= (w * w * (3 - w) - tail) / (3 * w * (2 - w));
    const Jet solution = neg_log_tail.chain(w, -tail / (3 * w * (2 - w)));
    return (solution - 1) * inverse(square_root(solution * (-solution + 2))) * (low ? 2.0 : -2.0);
  }
  /// Returns the terms for one argument in Dunnett and Sobel's finite series for the bivariate t
  /// distribution.
  static CENSTAU_SHARED Jet dunnett_sobel_terms(const Jet& x, const Jet& y,
                                                const Correlation<Real>& r) {
    const Jet inverse_norm = inverse(square_root(x * x + 4));
    const Jet w = (y - r.rho * x) * inverse_norm * inverse(r.residual_sd);
    const Jet first = atan(w) * (2 / plain::kPi) + 1;
    const Jet second = first + w * inverse(w * w + 1) * (2 / plain::kPi);
    return x * inverse_norm * (first + second * inverse_norm * inverse_norm * 2) * 0.25;
  }
  static CENSTAU_SHARED Jet evaluate(Order order, const Tails& u, const Tails& v,
                                     const Jet& half_tanh, const double* /*table*/) {
    const Correlation<Real> r(half_tanh);
    const Jet x = quantile(u);
    const Jet y = quantile(v);
    if (order == Order::kCopula)
      return log(dunnett_sobel_terms(x, y, r) + dunnett_sobel_terms(y, x, r) +
                 atan(half_tanh) * (1 / plain::kPi) + 0.25);
    const Jet w = (y - r.rho * x) * inverse(square_root(x * x + 4) * r.residual_sd);
    const Jet kernel = inverse(w * w + 1);
    if (order == Order::kConditional)
      return log((atan(w) + w * kernel * (kernel * (2.0 / 3) + 1)) * (1 / plain::kPi) + 0.5);
    return log(kernel) * 3 + log1p(y * y * 0.25) * 2.5 - log1p(x * x * 0.25) * 0.5 -
           log(r.residual_sd * (9 * plain::kPi / 32));
  }
};

/// Calls `visit` with the family as a type, whose arithmetic is in Real.
template <class Real = double, class Visit>
auto with_family(Family family, Visit visit) {
  switch (family) {
    case Family::kClayton:
      return visit(Clayton<Real>());
    case Family::kGumbel:
      return visit(Gumbel<Real>());
    case Family::kJoe:
      return visit(Joe<Real>());
    case Family::kFrank:
      return visit(Frank<Real>());
    case Family::kGaussian:
      return visit(Gaussian<Real>());
    case Family::kStudent:
      return visit(Student<Real>());
    default:
      return visit(Independence<Real>());
  }
}

}  // namespace censtau::shared
