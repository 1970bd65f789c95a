// The illness-death model's three hazards (Weber and Titman 2019), written as the laws that they
// imply, which need no integration: of progression-free survival, of whether it ends in death, and
// of survival after a progression, given its time.
#pragma once

#include <span>

#include "core/shared/dual.hpp"

namespace censtau::core::multistate {

enum Parameter : std::size_t {
  kFree = 0,       // The four of a waiting time: progression-free survival,
  kAfter = 4,      // and survival after progression.
  kDeathOdds = 8,  // That it ends in death: log odds, and their change with log time.
  kStretch = 10,   // How the time of progression stretches the later wait, in two terms,
  kSpread = 12,    // and narrows it.
  kParameters = 13
};

/// Typical waits, which make the parameters free of the unit of time.
struct Units {
  double free;
  double after;
};

/// Returns log(1 + e^x).
inline double softplus(double x) { return std::max(x, 0.0) + std::log1p(std::exp(-std::abs(x))); }

template <int kSize>
shared::Dual<kSize> softplus(const shared::Dual<kSize>& x) {
  const double small = std::exp(-std::abs(x.value));
  return x.chain(std::max(x.value, 0.0) + std::log1p(small),
                 (x.value > 0 ? 1 : small) / (1 + small));
}

/// Burr's law, which holds Weibull's, the log-logistic, and Weibull's under a gamma frailty. Its
/// shape may differ between early and late times. It is of z, the log of a time over its unit.
template <class Real>
class Wait {
 public:
  explicit Wait(std::span<const Real> own)
      : level_(own[0] + own[3]),
        early_(exponential(own[1] - own[2])),
        late_(exponential(own[1] + own[2])),
        power_(exponential(own[3] * -1.0)) {}

  [[nodiscard]] Real log_survival(const Real& z) const {
    return softplus(index(z, softplus(z))) * power_ * -1.0;
  }

  [[nodiscard]] Real log_density(const Real& z) const {
    using std::log;
    const Real bend = softplus(z);
    const Real own = index(z, bend);
    const Real slope = early_ + (late_ - early_) * exponential(z - bend);
    return own - softplus(own) * (power_ + 1.0) + log(slope * power_);
  }

 private:
  static Real exponential(const Real& x) {
    using std::exp;
    return exp(x);
  }
  [[nodiscard]] Real index(const Real& z, const Real& bend) const {
    return level_ + early_ * z + (late_ - early_) * bend;
  }

  Real level_;
  Real early_;
  Real late_;
  Real power_;
};

/// A time of progression, in the forms that the laws take.
struct Onset {
  Onset(double time, Units units)
      : log_time(std::log(time / units.free)),
        damped(std::log((1 + time / units.free) / 2)),
        bounded(std::tanh(log_time / 2)) {}

  double log_time;
  double damped;  // As a shared gamma frailty would stretch the later wait.
  double bounded;
};

/// Densities are of log times.
template <class Real>
class Laws {
 public:
  explicit Laws(std::span<const Real> theta)
      : theta_(theta), free_(theta.subspan(kFree)), after_(theta.subspan(kAfter)) {}

  [[nodiscard]] Real log_free(const Onset& at) const {
    return free_.log_survival(Real{at.log_time});
  }
  [[nodiscard]] Real log_exit_density(const Onset& at) const {
    return free_.log_density(Real{at.log_time});
  }
  /// Of an exit's being a death, or a progression.
  [[nodiscard]] Real log_share(const Onset& at, bool death) const {
    return softplus((theta_[kDeathOdds] + theta_[kDeathOdds + 1] * at.log_time) *
                    (death ? -1.0 : 1.0)) *
           -1.0;
  }
  /// Of dying after a wait, given as a log over its unit; or of outliving it.
  [[nodiscard]] Real log_after(const Onset& at, double log_wait, bool dies) const {
    using std::exp;
    const Real narrowing = theta_[kSpread] * at.bounded;
    const Real z =
        (theta_[kStretch] * -at.damped + theta_[kStretch + 1] * -at.log_time + log_wait) *
        exp(narrowing);
    return dies ? after_.log_density(z) + narrowing : after_.log_survival(z);
  }

 private:
  std::span<const Real> theta_;
  Wait<Real> free_;
  Wait<Real> after_;
};

}  // namespace censtau::core::multistate
