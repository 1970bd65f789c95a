// Tau between the first time and the gap, by inverse-probability weights (Lakhal-Chaieb, Cook and
// Lin 2010): sum(s / p) / sum(1 / p) over the ordered pairs, where s is a pair's score and
//   p = G(Ui + m) G(Uj + m),
// with U the first times, m the smaller gap and G the censoring curve. One member's first time is
// added to the other's gap, so the sum is truly quadratic.
#pragma once

#include "core/data/follow_up.hpp"
#include "core/estimators/weighting/serial_ranks.hpp"
#include "core/estimators/weighting/weighted_estimator.hpp"

namespace censtau::core {

/// The estimator's steps, on rows of first and total ranks, and its value from their outputs.
class GapIpcwOutputs {
 public:
  GapIpcwOutputs(RowProgram& program, const SerialRanks& times);

  double operator()(Outputs outputs) const;
  /// The weights of the rows with both events.
  [[nodiscard]] Column seen() const { return seen_; }

 private:
  /// Of the weights of equal gaps.
  struct Ties {
    Output squares;
    Output self;
  };

  Column seen_;
  Output earlier_;
  Output not_later_;
  Output all_;
  Ties ties_{};
  /// The pairs with both first times below the window: those with different gaps, and the others.
  std::optional<std::pair<Output, Ties>> both_below_;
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
    .influence_above = thresholds::kMostToResampleSlowly};

}  // namespace censtau::core
