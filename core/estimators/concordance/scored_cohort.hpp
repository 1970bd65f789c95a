// Which subjects each score is judged on. A subject without a value of one score is left out of
// that score alone, unless the scores are to be contrasted.
#pragma once

#include <optional>

#include "core/estimators/concordance/risk_sets.hpp"
#include "core/model/subsets.hpp"

namespace censtau::core::concordance {

/// The window that the options `within` and `horizon` give together.
Bounds window_of(const Options& options);
/// Returns the options with this window as `within`.
Options with_window(Options options, Bounds window);

/// The subjects of one group who have some scores.
struct ScoredSubset {
  [[nodiscard]] FollowUp follow_up() const;
  /// For each subject, a row in which every score has a value; empty if that is its own number.
  [[nodiscard]] std::span<const std::uint32_t> score_rows() const {
    return stand_in_rows.empty() ? subset.sample.source_rows : stand_in_rows;
  }
  /// Returns an estimate that describes the subjects, and has no value.
  [[nodiscard]] Estimate described() const;
  /// Gives it the score's name, and any warnings about that column.
  void name_score(Estimate& estimate, std::size_t score) const;

  /// The caller's cohort, and the copy without scores that has been checked.
  const Cohort& cohort;
  const Cohort& checked;
  Subset subset;
  std::span<const std::size_t> scores;
  Bounds window;
  std::vector<std::uint8_t> competing{};
  std::vector<double> weights{};
  /// A training row needs no score, and has no mass, so it borrows the row of a scored subject.
  std::vector<std::uint32_t> stand_in_rows{};
};

class ScoredCohort {
 public:
  /// Checks the data against the options.
  ScoredCohort(const Cohort& cohort, std::size_t time, const Options& options);

  /// The scores without missing values are one batch, and each other score is its own.
  [[nodiscard]] std::size_t batches() const { return batches_.size(); }
  [[nodiscard]] ScoredSubset make(std::size_t group, std::size_t batch) const;

 private:
  struct ScoreBatchRows {
    std::vector<std::size_t> scores;
    RowList lacking;
  };

  void check_entry();
  void batch_scores(bool on_same_subjects);

  const Cohort& original_;
  /// A copy that has only the one time, and no scores.
  Cohort cohort_;
  TimePair itself_{0, 0};
  std::optional<Subsets> complete_;
  Bounds window_;
  std::vector<ScoreBatchRows> batches_;
};

}  // namespace censtau::core::concordance
