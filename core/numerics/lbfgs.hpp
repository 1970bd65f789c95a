// The optimiser for smooth objectives: L-BFGS (Nocedal 1980), from a first inverse Hessian that the
// caller supplies, with a backtracking line search. Given the information, its first step is
// Newton's. tests/support/gradient.hpp checks an objective's gradient.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <numeric>
#include <optional>
#include <vector>

#include "core/numerics/matrix.hpp"

namespace censtau::core {

/// A function to maximise. Its points may carry more than these three.
template <class Objective>
concept SmoothObjective = requires(const Objective& objective, std::vector<double> theta) {
  { objective(theta).theta } -> std::convertible_to<std::vector<double>>;
  { objective(theta).value } -> std::convertible_to<double>;
  { objective(theta).gradient } -> std::convertible_to<std::vector<double>>;
};

enum class Ascent { kConverged, kOutOfSteps, kLineSearchFailed };

template <SmoothObjective Objective>
class Lbfgs {
 public:
  using Values = std::vector<double>;
  using Point = std::invoke_result_t<const Objective&, Values>;

  Lbfgs(const Objective& objective, Values start)
      : objective_(objective), here_(objective(std::move(start))) {}

  Point& point() { return here_; }
  [[nodiscard]] int steps() const { return steps_; }

  /// Half of g' H^-1 g: what a Newton step would gain. `solve` multiplies by H^-1.
  template <class Solve>
  [[nodiscard]] double newton_decrement(const Solve& solve) const {
    return dot(here_.gradient, solve(here_.gradient)) / 2;
  }

  /// Steps until that decrement, by the updated Hessian, is below `tolerance`. It may be called
  /// again with a better `solve`, and then forgets all but the `kept` latest of its updates.
  template <class Solve>
  Ascent ascend(const Solve& solve, double tolerance, int most_steps, std::ptrdiff_t kept = 0) {
    history_.erase(history_.begin(), history_.end() - std::min(kept, std::ssize(history_)));
    for (int step = 0; step < most_steps; ++step, ++steps_) {
      const Values heading = direction(history_, solve);
      const double slope = dot(heading, here_.gradient);
      if (slope / 2 < tolerance) return Ascent::kConverged;
      std::optional<Point> next = line_search(heading, slope);
      if (!next) return Ascent::kLineSearchFailed;
      Secant secant{next->theta, here_.gradient, 0};
      add_scaled(secant.step, -1, here_.theta);
      add_scaled(secant.change, -1, next->gradient);
      secant.product = dot(secant.step, secant.change);
      if (secant.product > 0) history_.push_back(std::move(secant));
      here_ = std::move(*next);
    }
    return Ascent::kOutOfSteps;
  }

 private:
  struct Secant {
    Values step;
    Values change;  // The fall in the gradient along it.
    double product;
  };

  static double dot(const Values& a, const Values& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  }
  static void add_scaled(Values& to, double factor, const Values& from) {
    as_vector(to) += factor * as_const_vector(from);
  }

  template <class Solve>
  [[nodiscard]] Values direction(const std::vector<Secant>& history, const Solve& solve) const {
    Values heading = here_.gradient;
    Values along(history.size());
    for (std::size_t h = history.size(); h-- > 0;) {
      along[h] = dot(history[h].step, heading) / history[h].product;
      add_scaled(heading, -along[h], history[h].change);
    }
    heading = solve(heading);
    for (std::size_t h = 0; h < history.size(); ++h) {
      add_scaled(heading, along[h] - dot(history[h].change, heading) / history[h].product,
                 history[h].step);
    }
    return heading;
  }

  std::optional<Point> line_search(const Values& heading, double slope) {
    constexpr double kArmijo = 1e-4;
    // Near the maximum the gain is lost in the rounding of the objective.
    const double noise = 1e-13 * std::abs(here_.value);
    for (double length = first_length_; length > 1e-12;) {
      Values theta = here_.theta;
      add_scaled(theta, length, heading);
      Point trial = objective_(std::move(theta));
      const double gain = trial.value - here_.value;
      if (gain > kArmijo * length * slope - noise) {
        first_length_ = std::min(1.0, 4 * length);
        return trial;
      }
      const double parabola = length * slope / (2 * (length * slope - gain));
      length *= parabola > 0.2 ? std::min(parabola, 0.5) : 0.2;
    }
    return std::nullopt;
  }

  const Objective& objective_;
  Point here_;
  std::vector<Secant> history_;
  double first_length_ = 1;
  int steps_ = 0;
};

}  // namespace censtau::core
