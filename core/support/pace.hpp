#pragma once

#include <atomic>
#include <cmath>

#include "core/support/workers.hpp"

namespace censtau::core {

/// Spreads a share of the call's progress over steps whose number is only roughly known, as in a
/// search. Any thread may take a step.
class Pace {
 public:
  Pace(Workers& workers, double share, double expected_steps)
      : workers_(workers), share_(share), expected_steps_(expected_steps) {}

  /// Records the steps, and polls.
  void step(double steps = 1) {
    const double before = taken_.fetch_add(steps);
    workers_.advance(share_ * (done_after(before + steps) - done_after(before)));
  }

  /// Records all that is left of the share.
  void finish() { step(HUGE_VAL); }

 private:
  /// It rises evenly until the last tenth, which is stretched over any number of further steps.
  [[nodiscard]] double done_after(double steps) const {
    const double even = steps / expected_steps_;
    return even < 0.9 ? even : 1 - 0.01 / (even - 0.8);
  }

  Workers& workers_;
  double share_;
  double expected_steps_;
  std::atomic<double> taken_ = 0;
};

}  // namespace censtau::core
