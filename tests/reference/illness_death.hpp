// The illness-death likelihood from its three transition hazards, in its textbook form. It shares
// nothing with the library, which works with distributions in log time and integrates no hazard.
//
// The states are 0, free of progression; 1, progressed; and 2, dead. Every hazard here is the
// numerical derivative of a cumulative hazard, and every integral is a fine midpoint rule.
#pragma once

#include <cmath>
#include <functional>
#include <limits>
#include <numbers>
#include <vector>

namespace reference {

class IllnessDeath {
 public:
  /// The two units are the times by which the model divides the two waits.
  IllnessDeath(std::vector<double> theta, double first_unit, double second_unit)
      : theta_(std::move(theta)), first_unit_(first_unit), second_unit_(second_unit) {}

  /// The subject left state 0 in (left, right], or at `left` if the two are equal, and was followed
  /// until `last`. One who is last known to be in state 0 has an infinite `right`.
  [[nodiscard]] double likelihood(double left, double right, double last, bool died) const {
    const auto through_progression = [&](double onset) {
      const auto cumulative = [&](double wait) { return cumulative_hazard_12(wait, onset); };
      const double wait = last - onset;
      const double afterwards =
          wait > 0 ? std::exp(-cumulative(wait)) * (died ? derivative(cumulative, wait) : 1) : 1;
      return staying_in_0(onset) * hazard_01(onset) * afterwards;
    };
    double total = 0;
    if (died && right >= last) {
      total = staying_in_0(last) * hazard_02(last);
    } else if (right == std::numeric_limits<double>::infinity()) {
      total = staying_in_0(last);
    } else if (left == right) {
      total = through_progression(left);
    }
    return total + integral(through_progression, left, std::min(right, last));
  }

 private:
  using Function = std::function<double(double)>;

  static double derivative(const Function& f, double t) {
    constexpr double kStep = 1e-5;
    return (f(t * (1 + kStep)) - f(t * (1 - kStep))) / (2 * kStep * t);
  }

  /// The cosine puts most points near the ends, where a hazard can be infinite.
  static double integral(const Function& f, double from, double to) {
    constexpr int kPoints = 4000;
    double sum = 0;
    for (int k = 0; from < to && k < kPoints; ++k) {
      const double angle = std::numbers::pi * (k + 0.5) / kPoints;
      sum += f(from + (to - from) * (1 - std::cos(angle)) / 2) * std::sin(angle);
    }
    return sum * (to - from) * std::numbers::pi / (2 * kPoints);
  }

  /// Burr's cumulative hazard, log(1 + k b t^early (1 + t)^(late - early)) / k, from the four
  /// parameters that begin at `first`.
  [[nodiscard]] double burr(double t, std::size_t first) const {
    const double b = std::exp(theta_[first]);
    const double early = std::exp(theta_[first + 1] - theta_[first + 2]);
    const double late = std::exp(theta_[first + 1] + theta_[first + 2]);
    const double k = std::exp(theta_[first + 3]);
    return std::log1p(k * b * std::pow(t, early) * std::pow(1 + t, late - early)) / k;
  }

  [[nodiscard]] double staying_in_0(double t) const { return std::exp(-burr(t / first_unit_, 0)); }

  [[nodiscard]] double hazard_of_leaving_0(double t) const {
    return derivative([&](double s) { return burr(s / first_unit_, 0); }, t);
  }

  [[nodiscard]] double odds_of_death(double t) const {
    return std::exp(theta_[8]) * std::pow(t / first_unit_, theta_[9]);
  }

  [[nodiscard]] double hazard_01(double t) const {
    return hazard_of_leaving_0(t) / (1 + odds_of_death(t));
  }

  [[nodiscard]] double hazard_02(double t) const { return hazard_01(t) * odds_of_death(t); }

  [[nodiscard]] double cumulative_hazard_12(double wait, double onset) const {
    const double s = onset / first_unit_;
    const double acceleration = std::pow((1 + s) / 2, theta_[10]) * std::pow(s, theta_[11]);
    const double power = std::exp(theta_[12] * (s - 1) / (s + 1));
    return burr(std::pow(wait / second_unit_ / acceleration, power), 4);
  }

  std::vector<double> theta_;
  double first_unit_;
  double second_unit_;
};

}  // namespace reference
