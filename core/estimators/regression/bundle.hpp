#pragma once

#include "core/estimators/regression/simplex_qp.hpp"

namespace censtau::core {

/// The proximal bundle method for a convex function that need not be smooth. It asks for one point
/// at a time, so that many can advance together. With the function's large-scale Hessian as its
/// metric it moves as Newton's method does, until the kinks show; then its cuts pin the corner
/// down.
class Bundle {
 public:
  struct Settings {
    /// Steps are `root` times a vector, where root root' is about the inverse Hessian.
    Square root;
    /// It stops once no point within `radius` of the best can be lower by more than `tolerance`.
    double tolerance;
    double radius;
    int most_steps;
    double stride = 1;
    Vector tilt = {};  // The function gains this slope.
    double furthest = std::numeric_limits<double>::infinity();
  };

  Bundle(Vector start, Settings settings);

  [[nodiscard]] bool finished() const { return finished_; }
  [[nodiscard]] const Vector& next() const { return trial_; }
  void receive(double value, std::span<const double> subgradient);

  [[nodiscard]] const Vector& best() const { return best_; }
  /// Without the tilt.
  [[nodiscard]] double value() const { return plain_value_; }
  [[nodiscard]] double gap() const { return gap_; }
  [[nodiscard]] bool converged() const { return gap_ <= settings_.tolerance; }
  [[nodiscard]] bool ran_away() const { return ran_away_; }
  [[nodiscard]] int steps() const { return steps_; }
  /// With slopes in the metric.
  [[nodiscard]] const std::vector<Cut>& cuts() const { return cuts_; }

 private:
  void learn(double value, Vector slope, double plain_value);
  void propose();

  Settings settings_;
  Square root_transposed_;
  Vector start_;
  Vector best_;
  Vector trial_;
  Vector step_;  // From best_ to trial_, in the metric.
  std::vector<Cut> cuts_;
  ActiveFactor factor_;
  double stride_;
  double value_ = 0;
  double plain_value_ = 0;
  double predicted_decrease_ = 0;
  double gap_ = std::numeric_limits<double>::infinity();
  int steps_ = 0;
  bool finished_ = false;
  bool ran_away_ = false;
};

}  // namespace censtau::core
