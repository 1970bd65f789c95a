// The progress of one group's fits, counted in evaluations of the likelihood.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "core/support/pace.hpp"

namespace censtau::core::copula {

/// Work that is yet to be done: about so many evaluations, each at a cost relative to the others'.
struct Stage {
  [[nodiscard]] double work() const { return evaluations * cost; }

  double evaluations;
  double cost;
};

/// No one knows how many evaluations a search will take. So each stage has a part of the share by
/// its expected work, and one that takes longer slows down as it nears the end of that part.
class Progress {
 public:
  Progress(Workers& workers, double share) : workers_(workers), unassigned_(share) {}

  /// Adds to the work that is expected. All of it should be known before the first stage begins.
  void expect(double work) { expected_work_ += work; }

  /// Ends the current stage, and begins the next.
  void begin(Stage stage) {
    if (stage_) stage_->finish();
    const double share = unassigned_ * (stage.work() / std::max(expected_work_, stage.work()));
    stage_.emplace(workers_, share, stage.evaluations);
    unassigned_ -= share;
    expected_work_ -= stage.work();
  }

  void count(std::size_t evaluations) {
    stage_ ? stage_->step(static_cast<double>(evaluations)) : workers_.poll();
  }

  /// Reports all that remains of the share.
  void finish() {
    if (stage_) stage_->finish();
    if (unassigned_ > 0) workers_.advance(std::exchange(unassigned_, 0));
  }

 private:
  Workers& workers_;
  double unassigned_;
  double expected_work_ = 0;
  std::optional<Pace> stage_;
};

/// These are typical counts. An evaluation under independence costs 1, and one with a family 3.
inline Stage fitting_margins(std::size_t fits) { return {6 * static_cast<double>(fits), 1}; }
inline Stage fitting_family() { return {10, 3}; }
inline Stage finding_covariance() { return {10, 3}; }
inline Stage diagnosing(bool has_covariates) { return {1, has_covariates ? 30.0 : 3.0}; }
inline Stage profiling() { return {100, 3}; }
inline Stage refitting(std::size_t replicates) { return {5 * static_cast<double>(replicates), 3}; }

}  // namespace censtau::core::copula
