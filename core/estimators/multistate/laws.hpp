// The illness-death model (Weber and Titman 2019). Its three transition hazards are specified
// through three distributions that determine them, so that no cumulative hazard needs integrating.
// With X progression-free survival (PFS), Y overall survival, and u1 and u2 the two Units:
//
//   P(X > s)                              = B1(log(s / u1))
//   logit P(Y = X | X = s)                = c0 + c1 log(s / u1)
//   P(Y - X > w | progression at X = s)   = B2(z),
//   z = exp(g tanh(log(s / u1) / 2)) (log(w / u2) - b1 log((1 + s / u1) / 2) - b2 log(s / u1)).
//
// B1 and B2 are the survival functions of two BurrDistributions.
#pragma once

#include <span>

#include "core/shared/dual.hpp"

namespace censtau::core::multistate {

/// Where each block of parameters begins in theta.
enum Parameter : std::size_t {
  kPfs = 0,              // The four parameters of B1.
  kPostProgression = 4,  // The four parameters of B2.
  kDeathOdds = 8,        // c0 and c1.
  kAftEffect = 10,    // b1 and b2, by which the time of progression rescales the survival after it.
  kScaleEffect = 12,  // g, by which it changes the spread of that survival's logarithm.
  kParameters = 13
};

/// The median observed PFS (u1) and survival after progression (u2). Times are divided by them, so
/// that the parameters and their priors do not depend on the unit of time.
struct Units {
  double pfs;
  double post_progression;
};

/// Returns log(1 + e^x).
inline double softplus(double x) { return std::max(x, 0.0) + std::log1p(std::exp(-std::abs(x))); }

template <int kSize>
shared::Dual<kSize> softplus(const shared::Dual<kSize>& x) {
  const double small = std::exp(-std::abs(x.value));
  return x.chain(std::max(x.value, 0.0) + std::log1p(small),
                 (x.value > 0 ? 1 : small) / (1 + small));
}

/// A Burr XII distribution of z, the log of a time over its unit, whose shape moves from a at early
/// times to b at late ones. With the parameters p0 to p3,
///
///   S(z) = (1 + exp(eta))^-k,   eta = p0 + p3 + a z + (b - a) log(1 + e^z),
///   a = exp(p1 - p2),   b = exp(p1 + p2),   k = exp(-p3).
///
/// If a = b, it is a Weibull distribution under a gamma frailty of variance 1 / k: the log-logistic
/// at k = 1, and the Weibull itself as k grows.
template <class Real>
class BurrDistribution {
 public:
  explicit BurrDistribution(std::span<const Real> p)
      : intercept_(p[0] + p[3]),
        early_shape_(exponential(p[1] - p[2])),
        late_shape_(exponential(p[1] + p[2])),
        exponent_(exponential(p[3] * -1.0)) {}

  [[nodiscard]] Real log_survival(const Real& z) const {
    return softplus(predictor(z, softplus(z))) * exponent_ * -1.0;
  }

  /// The density of z is k eta'(z) exp(eta) (1 + exp(eta))^-(k + 1).
  [[nodiscard]] Real log_density(const Real& z) const {
    using std::log;
    const Real softplus_z = softplus(z);
    const Real eta = predictor(z, softplus_z);
    const Real shape = early_shape_ + (late_shape_ - early_shape_) * exponential(z - softplus_z);
    return eta - softplus(eta) * (exponent_ + 1.0) + log(shape * exponent_);
  }

 private:
  static Real exponential(const Real& x) {
    using std::exp;
    return exp(x);
  }
  [[nodiscard]] Real predictor(const Real& z, const Real& softplus_z) const {
    return intercept_ + early_shape_ * z + (late_shape_ - early_shape_) * softplus_z;
  }

  Real intercept_;
  Real early_shape_;
  Real late_shape_;
  Real exponent_;
};

/// A time s at which PFS ends or is censored, as the three covariates that the model takes of it.
struct PfsTime {
  PfsTime(double time, Units units)
      : log_time(std::log(time / units.pfs)),
        damped(std::log((1 + time / units.pfs) / 2)),
        bounded(std::tanh(log_time / 2)) {}

  double log_time;
  /// This is log((1 + s / u1) / 2), the form in which a shared gamma frailty would rescale the
  /// survival after progression.
  double damped;
  double bounded;
};

/// The model at one theta. Its densities are those of log times.
template <class Real>
class IllnessDeathModel {
 public:
  explicit IllnessDeathModel(std::span<const Real> theta)
      : theta_(theta),
        pfs_(theta.subspan(kPfs)),
        post_progression_(theta.subspan(kPostProgression)) {}

  [[nodiscard]] Real log_pfs_survival(const PfsTime& pfs_time) const {
    return pfs_.log_survival(Real{pfs_time.log_time});
  }
  [[nodiscard]] Real log_pfs_density(const PfsTime& pfs_time) const {
    return pfs_.log_density(Real{pfs_time.log_time});
  }
  /// Returns log P(PFS ends in death | X = s), or with `death` false that of its ending in
  /// progression.
  [[nodiscard]] Real log_cause_probability(const PfsTime& pfs_time, bool death) const {
    return softplus((theta_[kDeathOdds] + theta_[kDeathOdds + 1] * pfs_time.log_time) *
                    (death ? -1.0 : 1.0)) *
           -1.0;
  }
  /// Returns the log density of death at a time w after progression if `dies`, and otherwise the
  /// log probability of surviving it. `log_wait` is log(w / u2).
  [[nodiscard]] Real log_post_progression(const PfsTime& pfs_time, double log_wait,
                                          bool dies) const {
    using std::exp;
    const Real log_inverse_scale = theta_[kScaleEffect] * pfs_time.bounded;
    const Real z = (theta_[kAftEffect] * -pfs_time.damped +
                    theta_[kAftEffect + 1] * -pfs_time.log_time + log_wait) *
                   exp(log_inverse_scale);
    return dies ? post_progression_.log_density(z) + log_inverse_scale
                : post_progression_.log_survival(z);
  }

 private:
  std::span<const Real> theta_;
  BurrDistribution<Real> pfs_;
  BurrDistribution<Real> post_progression_;
};

}  // namespace censtau::core::multistate
