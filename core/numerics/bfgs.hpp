// The quasi-Newton optimiser: BFGS with a backtracking line search (Nocedal and Wright 2006,
// algorithms 6.1 and 3.1), written to maximise. tests/support/gradient.hpp checks a gradient.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>
#include <vector>

#include "core/numerics/matrix.hpp"

namespace censtau::core {

/// An objective's value and gradient at the parameters theta. A model may derive from it to carry
/// more.
struct ObjectivePoint {
  std::vector<double> theta;
  double value = 0;
  std::vector<double> gradient{};
};

struct BfgsOptions {
  /// The search has converged when a Newton step would gain less than this.
  double tolerance;
  int most_steps;
  /// No parameter moves further than this in one step.
  double longest_move = std::numeric_limits<double>::infinity();
  /// A line search starts from no more than this multiple of the last step's length.
  double most_growth = std::numeric_limits<double>::infinity();
};

/// One search. The caller evaluates each trial point, so that many searches can share a batch.
template <class Point>
class Bfgs {
 public:
  /// The inverse Hessian is that of minus the objective. It may be singular, and the search then
  /// stays within its range.
  Bfgs(Point start, RowMajor start_inverse_hessian)
      : point(std::move(start)), inverse_hessian(std::move(start_inverse_hessian)) {}

  /// Returns the parameters to evaluate next, or none if the search is over.
  std::vector<double> propose(const BfgsOptions& options) {
    if (steps >= options.most_steps) return {};
    if (step_length_ == 0) {
      direction_ = inverse_hessian.lazyProduct(as_const_vector(point.gradient));
      directional_derivative_ = direction_.dot(as_const_vector(point.gradient));
      step_length_ = std::min({1.0, options.longest_move / direction_.cwiseAbs().maxCoeff(),
                               options.most_growth * last_step_length_});
    }
    // A line search stalls where the gain is lost in the rounding of the objective. That counts as
    // convergence only if the gain could not matter to a likelihood.
    constexpr double kShortestStep = 1e-7;
    constexpr double kNegligibleGain = 1e-4;
    const bool stalled = step_length_ < kShortestStep;
    converged = std::isfinite(point.value) &&
                directional_derivative_ / 2 < (stalled ? kNegligibleGain : options.tolerance);
    if (converged || stalled || !std::isfinite(directional_derivative_)) return {};
    std::vector<double> theta = point.theta;
    as_vector(theta) += step_length_ * direction_;
    return theta;
  }

  /// Moves to the trial point if it meets Armijo's condition, and otherwise shortens the step.
  void take(Point trial) {
    constexpr double kArmijo = 1e-4;
    const double rounding = 1e-14 * std::abs(point.value);
    const double gain = trial.value - point.value;
    if (!(gain > kArmijo * step_length_ * directional_derivative_ - rounding) ||
        !as_const_vector(trial.gradient).allFinite()) {
      // The new length is the maximum of the interpolating parabola, kept within bounds.
      const double step_factor = step_length_ * directional_derivative_ /
                                 (2 * (step_length_ * directional_derivative_ - gain));
      step_length_ *= step_factor > 0.2 ? std::min(step_factor, 0.5) : 0.2;
      return;
    }
    // This is equation 6.17. It is skipped where s'y <= 0, which would make H indefinite.
    const Eigen::VectorXd s = step_length_ * direction_;
    // The sign of y is reversed, because the function minimised is minus the objective.
    const Eigen::VectorXd y = as_const_vector(point.gradient) - as_const_vector(trial.gradient);
    if (const double s_y = s.dot(y); s_y > 0) {
      const Eigen::VectorXd h_y = inverse_hessian.lazyProduct(y);
      const double scale = 1 + y.dot(h_y) / s_y;
      for (Eigen::Index row = 0; row < s.size(); ++row)
        inverse_hessian.row(row) += (s[row] * (scale * s - h_y) - h_y[row] * s).transpose() / s_y;
    }
    point = std::move(trial);
    last_step_length_ = std::exchange(step_length_, 0);
    ++steps;
  }

  /// Goes on from the same point with another inverse Hessian.
  void restart(RowMajor new_inverse_hessian) {
    inverse_hessian = std::move(new_inverse_hessian);
    step_length_ = 0;
    steps = 0;
  }

  /// Runs the search to its end. The objective maps parameters to their Point.
  template <class Objective>
  void maximise(const Objective& objective, const BfgsOptions& options) {
    for (auto theta = propose(options); !theta.empty(); theta = propose(options))
      take(objective(std::move(theta)));
  }

  Point point;
  RowMajor inverse_hessian;
  int steps = 0;
  bool converged = false;

 private:
  Eigen::VectorXd direction_;
  double directional_derivative_ = 0;
  double step_length_ = 0;  // It is 0 between line searches.
  double last_step_length_ = 1;
};

}  // namespace censtau::core
