// Logistic regression on two covariates, by Newton's method.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/shared/host_device.hpp"

namespace censtau::shared {

/// The covariates should be standardised.
struct LogisticRow {
  double u;
  double v;
  /// This is 0 or 1, or negative for a row that is not fitted and whose probability is 0.
  double outcome;
};

/// Returns 1 / (1 + e^-score), to 13 digits. The system's exp differs between processors in the
/// last bit, so e^-score is the Taylor series of e^(-score / 64), squared six times.
template <class Real>
CENSTAU_SHARED Real logistic(Real score) {
  const Real limit = Real{} + 36.0;
  const Real x = (score > limit ? limit : score < -limit ? -limit : score) * (-1.0 / 64);
  const Real x2 = x * x;
  const Real even =
      1.0 + x2 * (1.0 / 2 +
                  x2 * (1.0 / 24 +
                        x2 * (1.0 / 720 +
                              x2 * (1.0 / 40320 + x2 * (1.0 / 3628800 + x2 * (1.0 / 479001600))))));
  const Real odd =
      1.0 + x2 * (1.0 / 6 +
                  x2 * (1.0 / 120 +
                        x2 * (1.0 / 5040 + x2 * (1.0 / 362880 + x2 * (1.0 / 39916800 +
                                                                      x2 * (1.0 / 6227020800))))));
  Real odds = even + x * odd;
  for (int squaring = 0; squaring < 6; ++squaring) odds *= odds;
  return 1.0 / (1.0 + odds);
}

/// A vector over the intercept (a), u (b) and v (c).
template <class Real>
struct Triple {
  Real a, b, c;

  [[nodiscard]] CENSTAU_SHARED Real dot(const Triple& other) const {
    return a * other.a + b * other.b + c * other.c;
  }
  [[nodiscard]] CENSTAU_SHARED Real at(const LogisticRow& row) const {
    return a + b * row.u + c * row.v;
  }
};

/// The gradient g of the log-likelihood, and the upper triangle of the information.
template <class Real>
struct LogisticSums {
  CENSTAU_SHARED void add(const LogisticRow& row, Real residual, Real variance) {
    g = {g.a + residual, g.b + residual * row.u, g.c + residual * row.v};
    aa += variance;
    ab += variance * row.u;
    ac += variance * row.v;
    bb += variance * (row.u * row.u);
    bc += variance * (row.u * row.v);
    cc += variance * (row.v * row.v);
  }

  /// Returns Newton's step, information^-1 g, by an L D L' factorisation.
  [[nodiscard]] CENSTAU_SHARED Triple<Real> solve() const {
    // A little damping leaves the maximum where it is, and gives collinear covariates a step.
    const Real damping = (aa + bb + cc) * 1e-11 + 1e-100;
    const Real d_a = aa + damping;
    const Real l_b = ab / d_a;
    const Real l_c = ac / d_a;
    const Real d_b = bb + damping - l_b * ab;
    const Real rest = bc - l_b * ac;
    const Real l_bc = rest / d_b;
    const Real d_c = cc + damping - l_c * ac - l_bc * rest;
    const Real g_b = g.b - l_b * g.a;
    const Real c = (g.c - l_c * g.a - l_bc * g_b) / d_c;
    const Real b = g_b / d_b - l_bc * c;
    return {g.a / d_a - l_b * b - l_c * c, b, c};
  }

  Triple<Real> g{};
  Real aa{}, ab{}, ac{}, bb{}, bc{}, cc{};
};

template <class Real>
struct NewtonStep {
  Triple<Real> gradient;
  Triple<Real> step;
};

template <class Real, class In>
CENSTAU_SHARED NewtonStep<Real> logistic_step(const LogisticRow* rows, std::size_t count, In mass,
                                              const Triple<Real>& beta) {
  LogisticSums<Real> sums;
  for (std::size_t r = 0; r < count; ++r) {
    const LogisticRow row = rows[r];
    if (row.outcome < 0) continue;
    const Real p = logistic(beta.at(row));
    sums.add(row, mass[r] * (row.outcome - p), mass[r] * p * (1.0 - p));
  }
  return {sums.g, sums.solve()};
}

/// Writes the fitted probabilities. Under separation they go to 0 and 1, and the steps stop once
/// they change nothing. A lane that has finished stays as it is while the others go on.
template <class Lanes, class In, class Out>
CENSTAU_SHARED void fit_logistic(const LogisticRow* rows, std::size_t count, In mass,
                                 Out probabilities) {
  using Real = typename Lanes::Real;
  constexpr int kMostSteps = 60;
  const Real zero{};
  Triple<Real> beta{};
  Triple<Real> last_step{};
  Real decrement{};
  Real moving = zero + 1.0;
  for (int iteration = 0; iteration < kMostSteps && Lanes::any(moving > zero); ++iteration) {
    const NewtonStep<Real> newton = logistic_step(rows, count, mass, beta);
    // The last step overshot if the log-likelihood now falls along it faster than it rose at its
    // start. Half of it is then undone. The choice is made by 0 or 1 factors, since lanes cannot
    // branch.
    const auto overshot = newton.gradient.dot(last_step) < -decrement;
    const Real back = overshot ? zero + 0.5 : zero;
    const Real advances = overshot ? zero : zero + 1.0;
    last_step = {advances * newton.step.a + back * last_step.a,
                 advances * newton.step.b + back * last_step.b,
                 advances * newton.step.c + back * last_step.c};
    decrement = advances * newton.gradient.dot(newton.step) + back * decrement;
    const Real direction = moving * (advances - 2.0 * back);
    beta = {beta.a + direction * last_step.a, beta.b + direction * last_step.b,
            beta.c + direction * last_step.c};
    moving = decrement > zero + 1e-11 ? moving : zero;
  }
  for (std::size_t r = 0; r < count; ++r) {
    probabilities[r] = rows[r].outcome < 0 ? zero : logistic(beta.at(rows[r]));
  }
}

}  // namespace censtau::shared
