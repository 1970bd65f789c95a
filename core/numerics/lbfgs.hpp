// The optimiser for smooth objectives: L-BFGS (Nocedal 1980), from a first inverse Hessian that the
// caller supplies, with a backtracking line search. Given the information, its first step is
// Newton's. tests/support/gradient.hpp checks an objective's gradient.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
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

/// The method's state, for a caller that evaluates the points itself, as in batches.
template <class Point>
class LbfgsPath {
 public:
  using Values = std::vector<double>;
  enum class Trial { kTaken, kTooLong, kFailed };

  explicit LbfgsPath(Point start) : here_(std::move(start)) {}

  Point& point() { return here_; }
  [[nodiscard]] const Point& point() const { return here_; }

  void forget_all_but(std::ptrdiff_t kept) {
    history_.erase(history_.begin(), history_.end() - std::min(kept, std::ssize(history_)));
  }

  /// Chooses the next step, and returns what it would gain. `solve` multiplies by the first H^-1.
  template <class Solve>
  double aim(const Solve& solve) {
    heading_ = here_.gradient;
    Values along(history_.size());
    for (std::size_t h = history_.size(); h-- > 0;) {
      along[h] = dot(history_[h].step, heading_) / history_[h].product;
      add_scaled(heading_, -along[h], history_[h].change);
    }
    heading_ = solve(std::move(heading_));
    for (std::size_t h = 0; h < history_.size(); ++h) {
      add_scaled(heading_, along[h] - dot(history_[h].change, heading_) / history_[h].product,
                 history_[h].step);
    }
    slope_ = dot(heading_, here_.gradient);
    length_ = first_length_;
    return slope_ / 2;
  }

  [[nodiscard]] Values next_trial() const {
    Values theta = here_.theta;
    add_scaled(theta, length_, heading_);
    return theta;
  }

  /// Moves to the trial's point, or shortens the step.
  Trial judge(Point trial) {
    constexpr double kArmijo = 1e-4;
    // Near the maximum the gain is lost in the rounding of the objective.
    const double noise = 1e-13 * std::abs(here_.value);
    const double gain = trial.value - here_.value;
    if (!(gain > kArmijo * length_ * slope_ - noise)) {
      const double parabola = length_ * slope_ / (2 * (length_ * slope_ - gain));
      length_ *= parabola > 0.2 ? std::min(parabola, 0.5) : 0.2;
      return length_ > 1e-12 ? Trial::kTooLong : Trial::kFailed;
    }
    first_length_ = std::min(1.0, 4 * length_);
    Secant secant{trial.theta, std::move(here_.gradient), 0};
    add_scaled(secant.step, -1, here_.theta);
    add_scaled(secant.change, -1, trial.gradient);
    secant.product = dot(secant.step, secant.change);
    if (secant.product > 0) history_.push_back(std::move(secant));
    here_ = std::move(trial);
    return Trial::kTaken;
  }

  static double dot(const Values& a, const Values& b) {
    return as_const_vector(a).dot(as_const_vector(b));
  }

 private:
  struct Secant {
    Values step;
    Values change;  // The fall in the gradient along it.
    double product;
  };

  static void add_scaled(Values& to, double factor, const Values& from) {
    as_vector(to) += factor * as_const_vector(from);
  }

  Point here_;
  std::vector<Secant> history_;
  Values heading_;
  double slope_ = 0;
  double length_ = 1;
  double first_length_ = 1;
};

template <SmoothObjective Objective>
class Lbfgs {
 public:
  using Values = std::vector<double>;
  using Point = std::invoke_result_t<const Objective&, Values>;

  Lbfgs(const Objective& objective, Values start)
      : objective_(objective), path_(objective(std::move(start))) {}

  Point& point() { return path_.point(); }
  [[nodiscard]] int steps() const { return steps_; }

  /// Half of g' H^-1 g: what a Newton step would gain. `solve` multiplies by H^-1.
  template <class Solve>
  [[nodiscard]] double newton_decrement(const Solve& solve) const {
    return Path::dot(path_.point().gradient, solve(path_.point().gradient)) / 2;
  }

  /// Steps until that decrement, by the updated Hessian, is below `tolerance`. It may be called
  /// again with a better `solve`, and then forgets all but the `kept` latest of its updates.
  template <class Solve>
  Ascent ascend(const Solve& solve, double tolerance, int most_steps, std::ptrdiff_t kept = 0) {
    path_.forget_all_but(kept);
    for (int step = 0; step < most_steps; ++step, ++steps_) {
      if (path_.aim(solve) < tolerance) return Ascent::kConverged;
      auto trial = Path::Trial::kTooLong;
      while (trial == Path::Trial::kTooLong) trial = path_.judge(objective_(path_.next_trial()));
      if (trial == Path::Trial::kFailed) return Ascent::kLineSearchFailed;
    }
    return Ascent::kOutOfSteps;
  }

 private:
  using Path = LbfgsPath<Point>;

  const Objective& objective_;
  Path path_;
  int steps_ = 0;
};

}  // namespace censtau::core
