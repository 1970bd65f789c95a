// Inverts Kendall's score S(b) of x against the residuals y - b x, without listing every pair.
//
// For xi < xj, with l and r the ends of y, the pair is concordant below the slope (lj - ri) / (xj -
// xi) and discordant above (rj - li) / (xj - xi). So S is a step function that falls by wi wj at
// each of those two breakpoints. Pairs tied in x have none.
//
// One O(n log n) sweep gives S at a slope, and each subject's part of it. Those parts only fall as
// b grows, so the breakpoints inside a bracket all belong to subjects whose part differs between
// its ends. The bracket is narrowed by secants, which take few sweeps since S is nearly straight.
// Once most subjects' parts no longer differ, the search goes on among the others alone, and when
// those are few their pairs are listed.
#pragma once

#include <deque>
#include <map>

#include "core/model/method.hpp"
#include "core/support/pace.hpp"

namespace censtau::core {

class Slopes {
 public:
  /// The sample is in value order, with an exact x and then y on the model's scale. Each sweep
  /// of the whole sample is a step of `pace`.
  Slopes(const Sample& sample, Backend& backend, Pace& pace);

  /// The least slope past which the score is at most `target`; infinite if it always or never is.
  [[nodiscard]] double first_at_most(double target);
  [[nodiscard]] int sweeps() const { return sweeps_; }

 private:
  struct Probe {
    double score = 0;
    std::shared_ptr<const Buffer<double>> by_subject;  // Null once freed to save memory.
  };
  struct Bracket {
    double low;
    double high;
    double low_score;
    double high_score;
  };
  struct Secant {
    double slope;
    double miss;
  };
  struct Breakpoint {
    double slope;
    double weight;
  };

  /// The search within `whole` that goes on among `subjects` alone.
  Slopes(const Slopes& whole, std::span<const std::uint32_t> subjects);

  const Probe& probe(double slope);
  /// Where the line through the two probes whose scores are nearest `target` reaches it, or a
  /// little further; NaN without two. Also how far the nearest score is from the target.
  [[nodiscard]] Secant secant_to(double target) const;
  [[nodiscard]] double first_among(std::span<const std::uint32_t> subjects, const Bracket& within,
                                   double target) const;
  [[nodiscard]] Bracket bracket(double target) const;
  /// The subjects whose part of the score differs between the bracket's two ends.
  std::vector<std::uint32_t> moved_within(const Bracket& bracket);
  void add_breakpoints(std::uint32_t i, std::uint32_t j, const Bracket& within,
                       std::vector<Breakpoint>& breakpoints) const;
  [[nodiscard]] std::vector<Breakpoint> all_breakpoints(std::span<const std::uint32_t> subjects,
                                                        const Bracket& within) const;
  [[nodiscard]] double sampled_breakpoint(std::span<const std::uint32_t> subjects,
                                          const Bracket& within, double share) const;

  Sample sample_;
  Backend& backend_;
  Pace& pace_;
  double steps_of_sweep_ = 1;
  Times x_;  // Ranked by stratum first, if there are strata.
  std::vector<double> centred_x_;
  std::vector<double> left_;
  std::vector<double> right_;
  /// Ranking by stratum first makes every pair across strata concordant, so their weight is taken
  /// off the score.
  double across_strata_ = 0;
  double scale_ = 1;        // The range of y over that of x, which scales the tolerances.
  double pair_weight_ = 1;  // The square of the mean weight, which is a usual step of the score.
  double steepest_ = kInfinity;  // No finite breakpoint is as steep, either way.
  /// A small sample's breakpoints are all listed, and highest_score_ is the score before the first.
  std::optional<std::vector<Breakpoint>> listed_;
  double highest_score_ = 0;
  std::map<double, Probe> probes_;
  std::deque<double> held_;  // The slopes whose probes still have by_subject.
  int sweeps_ = 0;
};

/// The ends of y less the line through 0 with this slope.
Times residuals_about(double slope, std::span<const double> x, const Times& y);

}  // namespace censtau::core
