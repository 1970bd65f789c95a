// Kendall's tau between the first time and the gap, by inverse-probability-of-censoring weights
// (Lakhal-Chaieb, Cook and Lin 2010):
//   tau = sum(s / p) / sum(1 / p),   p = G(Ui + m) G(Uj + m),
// over the pairs that are ordered or tied in both times. Here s is a pair's score of 1, -1 or 0, U
// the first times, m the smaller gap, and G the reverse Kaplan-Meier curve of the total time. One
// member's first time is added to the other's gap, so p does not factorise and the cost is O(n^2).
//
// The plain versions are `serial_ipcw` in tests/reference/weighted.cpp and, within a window,
// `serial` in tests/reference/windows.py.
#pragma once

#include "core/data/follow_up.hpp"
#include "core/estimators/weighting/serial_ranks.hpp"
#include "core/estimators/weighting/weighted_estimator.hpp"

namespace censtau::core {

/// Adds the estimator's steps to a program whose rows are ranked by first and total time, and
/// computes tau from their outputs.
class GapIpcwOutputs {
 public:
  GapIpcwOutputs(RowProgram& program, const SerialRanks& times);

  double operator()(Outputs outputs) const;
  /// The weights of the rows with both events.
  [[nodiscard]] Column event_weights() const { return event_weights_; }

 private:
  /// With w = 1 / G(total time), a pair with tied gaps has the weight wi wj. So those pairs weigh
  /// (squares - self) / 2, where `squares` adds up the squared total of w at each gap, and `self`
  /// adds up w^2.
  struct TiedGaps {
    Output squares;
    Output self;
  };

  Column event_weights_;
  /// These three are the weights of the pairs whose member with the longer gap has an earlier first
  /// time, a first time that is not later, and any first time.
  Output earlier_;
  Output not_later_;
  Output all_;
  TiedGaps ties_{};
  /// The weights of the pairs with both first times below the window, which it cannot order: those
  /// with different gaps, and those with tied gaps.
  std::optional<std::pair<Output, TiedGaps>> both_below_;
};

std::unique_ptr<WeightedEstimator> make_gap_ipcw(const Sample& sample, TimePair pair,
                                                 const Context& context);

/// Whether the gaps are not all censored; warns if they are.
bool check_second_events(Estimate& estimate, const Times& x, const Times& y);

void estimate_gap_ipcw(const Batch& batch, const Context& context);

std::vector<double> replicate_gap_ipcw(const Sample& sample, TimePair pair,
                                       const Replicates& replicates, const Context& context);

inline constexpr Method kGapIpcw{
    .design = CENSTAU_DESIGN_SERIAL,
    .id = CENSTAU_METHOD_IPCW,
    .name = "ipcw",
    .summary = "inverse-probability weights, for right-censored times",
    .source = "Lakhal-Chaieb et al. (2010)",
    .means = {"between the first time and the gap to the second, with each orderable pair weighted "
              "by the inverse of its estimated chance of being so []",
              {works::kLakhalChaieb}},
    .estimand = "Kendall's tau between the first time and the gap",
    .why_refused = needs_right_censored,
    .estimate = estimate_gap_ipcw,
    .replicate = replicate_gap_ipcw,
    .takes_window = true,
    .takes_counts = true,
    .influence_above = thresholds::kMostToResampleSlowly};

}  // namespace censtau::core
