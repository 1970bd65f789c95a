// Turns two columns' pair counts into a cell of a dense matrix. It applies the formulas of
// count_methods.hpp, without building an Estimate and its messages for each cell.
// tests/python/test_corr.py checks the cells against their definitions.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/estimators/pairs/score_test.hpp"
#include "core/estimators/pairs/totals.hpp"
#include "core/shared/order.hpp"

namespace censtau::core {

/// What a cell needs to know of a time besides its pair orders.
struct WideColumn {
  WideColumn(const Times& values, std::span<const shared::Rank> ranks);

  [[nodiscard]] bool has(std::size_t i) const { return (present[i / 64] >> i % 64 & 1) != 0; }
  /// The subjects who have both this time and the other.
  [[nodiscard]] std::vector<std::uint32_t> rows_with(const WideColumn& other) const;
  [[nodiscard]] bool distinct() const { return time->all_exact() && tie_count == 0; }

  const Times* time;
  bool complete;
  /// These two hold one bit for each subject. `censored` is empty if no time is censored.
  std::vector<std::uint64_t> present;
  std::vector<std::uint64_t> censored;
  /// For each subject, the number of its tie, from 1; 0 outside any. Empty without ties.
  Buffer<std::uint32_t> tie;
  std::uint32_t tie_count = 0;
  /// The rank residuals of the subjects who have this time, if a test needs them.
  std::optional<RankResiduals> residuals;
};

/// The ties of a column among the subjects that a cell uses.
struct ColumnTies {
  void count(const WideColumn& column, const WideColumn& among);

  std::vector<std::uint32_t> others;  // For each tie, its size less one.
  double pairs = 0;
  double triples = 0;
};

/// The warnings that a cell can have, in the order of their codes.
enum CellWarning : std::uint8_t {
  kOmits,
  kTooFew,
  kNoPairs,
  kNotTau,
  kNoError,
  kNoInterval,
  kFewJointEvents
};
inline constexpr std::array kCellWarningCodes{
    "subjects_omitted", "too_few_subjects",   "no_comparable_pairs", "not_kendalls_tau",
    "se_undefined",     "interval_undefined", "few_joint_events"};

struct WideCell {
  double estimate = kUndefined;
  double se = kUndefined;
  double p_value = kUndefined;
  std::size_t n = 0;
  unsigned warnings = 0;  // One bit is set for each CellWarning.
};

/// Computes cells one at a time, and reuses its buffers between them.
class CellFinisher {
 public:
  struct Wanted {
    std::int32_t method;
    bool se;
    bool p_value;
  };

  CellFinisher(Wanted wanted, std::size_t subjects, const Context& context)
      : wanted_(wanted), subjects_(subjects), context_(context) {}

  /// Begins a cell. If its error is wanted, score() and ordered() are then to be filled for each
  /// subject: its concordant less its discordant pairs, and both together.
  void begin(const WideColumn& x, const WideColumn& y);
  [[nodiscard]] std::span<double> score() { return sized(score_); }
  [[nodiscard]] std::span<double> ordered() { return sized(ordered_); }

  WideCell finish(double concordant, double discordant);

 private:
  std::span<double> sized(Buffer<double>& values) const {
    values.resize(subjects_);
    return values;
  }
  [[nodiscard]] ScoreTest score_test() const;
  /// Counts a column's ties, unless the last count was of the same column and subjects.
  const ColumnTies& ties_of(std::size_t side);
  void drop_absent(std::span<double> values) const;
  double jackknife_error(const PairTotals& totals);

  Wanted wanted_;
  std::size_t subjects_;
  const Context& context_;
  std::array<const WideColumn*, 2> columns_{};
  std::size_t n_ = 0;
  bool censored_ = false;
  std::array<ColumnTies, 2> ties_;
  std::array<const WideColumn*, 2> ties_counted_{};
  Buffer<double> score_;
  Buffer<double> ordered_;
  Buffer<double> left_out_;
};

}  // namespace censtau::core
