#include "core/estimators/regression/bundle.hpp"

#include <algorithm>
#include <cmath>

namespace censtau::core {

Bundle::Bundle(Vector start, Settings settings)
    : settings_(std::move(settings)),
      root_transposed_(settings_.root.transpose()),
      start_(start),
      best_(start),
      trial_(std::move(start)),
      step_(trial_.size(), 0.0),
      step_size_(settings_.step_size) {
  settings_.tilt.resize(trial_.size(), 0.0);
}

void Bundle::receive(double value, std::span<const double> subgradient) {
  Vector tilted = settings_.tilt;
  for (std::size_t k = 0; k < tilted.size(); ++k) tilted[k] += subgradient[k];
  add_cut(value + dot(settings_.tilt, trial_), times(root_transposed_, tilted), value);
  solve_for_step();
  for (std::size_t k = 0; k < best_.size(); ++k) {
    ran_away_ = ran_away_ || std::abs(best_[k] - start_[k]) > settings_.furthest;
  }
  finished_ = converged() || ran_away_ || ++steps_ >= settings_.most_steps;
}

void Bundle::add_cut(double value, Vector subgradient, double untilted_value) {
  const double gain = value_ - value;
  double error = std::max(0.0, gain + dot(subgradient, step_));
  // A serious step gains enough of the predicted decrease and moves the best point, about which the
  // cuts' errors are then restated. A null step only adds its cut.
  if (cuts_.empty() || gain > 0.05 * predicted_decrease_) {
    for (Cut& cut : cuts_)
      cut.error = std::max(0.0, cut.error - gain - dot(cut.subgradient, step_));
    // A parabola through the two values says how long the step should have been.
    if (!cuts_.empty())
      step_size_ *= std::clamp(0.5 / std::max(1 - gain / predicted_decrease_, 0.05), 0.5, 10.0);
    best_ = trial_;
    value_ = value;
    untilted_value_ = untilted_value;
    error = 0;
  } else if (error > 5 * predicted_decrease_ && step_size_ > settings_.step_size / 100) {
    step_size_ /= 3;
  }
  // A full bundle drops its cut of least weight, and among those the one of greatest error.
  if (cuts_.size() >= 4 * subgradient.size() + 12) {
    cuts_.erase(std::max_element(cuts_.begin(), cuts_.end(), [](const Cut& a, const Cut& b) {
      return std::pair(-a.weight, a.error) < std::pair(-b.weight, b.error);
    }));
  }
  cuts_.push_back({std::move(subgradient), error, 0, steps_});
}

// Any weighted mean of the cuts is a lower bound on the function. With g its subgradient and e its
// error, no point within `radius` is below the best by more than e + |g| radius, which is the gap.
// The step is -step_size g.
void Bundle::solve_for_step() {
  const double probe = std::min(0.3 * std::sqrt(settings_.tolerance), settings_.radius / 10);
  for (int attempt = 0; attempt < 4; ++attempt) {
    combine_cuts(cuts_, step_size_, factor_);
    double error = 0;
    std::fill(step_.begin(), step_.end(), 0.0);
    for (const Cut& cut : cuts_) {
      error += cut.weight * cut.error;
      for (std::size_t k = 0; k < step_.size(); ++k)
        step_[k] -= step_size_ * cut.weight * cut.subgradient[k];
    }
    const double length = std::sqrt(dot(step_, step_));
    gap_ = error + length / step_size_ * settings_.radius;
    predicted_decrease_ = error + length * length / step_size_;
    // A step too short to bring a new cut could not reduce |g|, so it is lengthened.
    if (converged() || predicted_decrease_ > settings_.tolerance / 2 || length > probe / 2) break;
    if (attempt < 3) step_size_ *= std::min(probe / length, 1e3);
  }
  const Vector move = times(settings_.root, step_);
  for (std::size_t k = 0; k < move.size(); ++k) trial_[k] = best_[k] + move[k];
}

}  // namespace censtau::core
