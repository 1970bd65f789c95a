#include "core/smooth/profile.hpp"

#include <algorithm>
#include <cmath>

namespace censtau::core {

Profile::Profile(const SmoothFit& fit, const Likelihood& likelihood, const Association& measure,
                 double side, double furthest)
    : side_(side) {
  constexpr double kTolerance = 1e-3;
  constexpr double kShortest = 0.02;
  constexpr double kLongest = 0.4;
  constexpr std::size_t kMostPoints = 14;
  const auto position = [&](const Fit& at) { return std::atanh(measure(at.c).value); };
  points_.push_back({position(fit.fit), 0});
  Fit last = fit.fit;
  for (double step = 0.1; points_.back().root < furthest && points_.size() < kMostPoints;) {
    const Point from = points_.back();
    // Stiff enough to come most of the way, wherever the interval does not end before that.
    const Pull pull{&measure, from.position + side * step, 20 / (step * step)};
    last = refit(fit.model, likelihood, last.penalties, last, kTolerance, {{}, pull});
    if (!last.converged) return;
    const double deviance = 2 * (fit.fit.penalised_log_likelihood - last.penalised_log_likelihood);
    const Point to{position(last), std::sqrt(std::max(0.0, deviance))};
    points_.push_back(to);
    const double slope = (to.root - from.root) / std::abs(to.position - from.position);
    // About one unit of the root at a time, since the ends are interpolated between the points.
    step = slope > 0 ? std::clamp(1.1 / slope, kShortest, kLongest) : kLongest;
  }
}

double Profile::end(double root) const {
  for (std::size_t p = 1; p < points_.size(); ++p) {
    const Point from = points_[p - 1];
    const Point to = points_[p];
    if (to.root < root) continue;
    return std::tanh(
        std::lerp(from.position, to.position, (root - from.root) / (to.root - from.root)));
  }
  return side_;
}

}  // namespace censtau::core
