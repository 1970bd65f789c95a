#pragma once

#include <algorithm>
#include <cmath>

#include "core/support/workers.hpp"

namespace censtau::core {

/// Moves the progress bar through a solver's `share` of the call, although nobody knows how many
/// rounds it will take. The part that is done is how far the logarithm of the optimality gap has
/// come towards the tolerance's, squared because the first rounds gain the most. A gap can also
/// stall for a while, so the rounds alone bring the bar halfway by `usual_rounds`.
class SolverProgress {
 public:
  SolverProgress(Workers& workers, double share, double usual_rounds)
      : workers_(workers), share_(share), usual_rounds_(usual_rounds) {}

  /// Records a round, and polls.
  void end_round(double gap, double tolerance) {
    if (++rounds_ == 1) first_gap_ = gap;
    const double by_gap = tolerance < gap && gap < first_gap_
                              ? std::log(first_gap_ / gap) / std::log(first_gap_ / tolerance)
                              : 0;
    reach(std::max({done_, by_gap * by_gap, rounds_ / (rounds_ + usual_rounds_)}));
  }
  void finish() { reach(1); }

 private:
  void reach(double done) {
    workers_.advance(share_ * (done - done_));
    done_ = done;
  }

  Workers& workers_;
  double share_;
  double usual_rounds_;
  double rounds_ = 0;
  double first_gap_ = 0;
  double done_ = 0;
};

}  // namespace censtau::core
