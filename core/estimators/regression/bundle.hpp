#pragma once

#include "core/estimators/regression/simplex_qp.hpp"

namespace censtau::core {

/// The proximal bundle method for a convex function that need not be smooth. Each evaluation gives
/// a cut, which is a linear lower bound. The next point minimises the greatest of the cuts plus
/// |step|^2 / (2 step_size). With the function's large-scale Hessian as the metric, it moves as
/// Newton's method does until the kinks show, and then the cuts locate the corner.
///
/// It asks for one point at a time, so that many minimisations can share a batch of evaluations.
class Bundle {
 public:
  struct Settings {
    /// Steps are `root` times a vector, where root root' is about the inverse Hessian.
    Square root;
    /// It stops once no point within `radius` of the best can be lower by more than `tolerance`.
    double tolerance;
    double radius;
    int most_steps;
    double step_size = 1;
    Vector tilt = {};  // The function minimised is f(b) + tilt'b.
    /// It gives up, as ran_away(), once a coordinate is this far from its start.
    double furthest = std::numeric_limits<double>::infinity();
  };

  Bundle(Vector start, Settings settings);

  [[nodiscard]] bool finished() const { return finished_; }
  [[nodiscard]] const Vector& next() const { return trial_; }
  void receive(double value, std::span<const double> subgradient);

  [[nodiscard]] const Vector& best() const { return best_; }
  /// The function at the best point, without the tilt.
  [[nodiscard]] double value() const { return untilted_value_; }
  /// The most by which any point within `radius` of the best can be lower.
  [[nodiscard]] double gap() const { return gap_; }
  [[nodiscard]] bool converged() const { return gap_ <= settings_.tolerance; }
  [[nodiscard]] bool ran_away() const { return ran_away_; }
  [[nodiscard]] int steps() const { return steps_; }
  /// Their subgradients are in the metric, that is, multiplied by root'.
  [[nodiscard]] const std::vector<Cut>& cuts() const { return cuts_; }

 private:
  void add_cut(double value, Vector subgradient, double untilted_value);
  void solve_for_step();

  Settings settings_;
  Square root_transposed_;
  Vector start_;
  Vector best_;
  Vector trial_;
  Vector step_;  // From best_ to trial_, in the metric.
  std::vector<Cut> cuts_;
  ActiveFactor factor_;
  double step_size_;
  double value_ = 0;
  double untilted_value_ = 0;
  double predicted_decrease_ = 0;
  double gap_ = std::numeric_limits<double>::infinity();
  int steps_ = 0;
  bool finished_ = false;
  bool ran_away_ = false;
};

}  // namespace censtau::core
