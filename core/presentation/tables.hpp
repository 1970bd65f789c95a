// The tables and sentences that several estimators share.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/presentation/presentation.hpp"

namespace censtau::core::view {

/// The estimates of each group in turn.
std::vector<Estimates> by_group(Estimates estimates);

/// A run of a frame's rows, with their group's label if there is one.
struct RowRun {
  /// The group as a sentence, to stand before a caption.
  [[nodiscard]] std::string title() const { return group.empty() ? "" : group + ". "; }

  /// The part of a column that is in these rows.
  [[nodiscard]] std::span<const double> of(std::span<const double> column) const {
    return column.subspan(begin, end - begin);
  }

  std::size_t begin;
  std::size_t end;
  std::string group;
};

/// The runs of rows that share a group, and a value of the column `key` if the frame has it.
std::vector<RowRun> runs_of(const Frame& frame, std::string_view key = {});

/// A table of the columns in `names`, which has commas between, or of all if it is empty. Names
/// that the frame lacks are skipped. Fractions have `digits` significant digits.
Blocks frame_table(const Frame& frame, std::string_view names, int digits = 4);
/// The columns in Estimator::shown, with the estimator's caption below them.
Blocks captioned_table(const Showing& showing);
/// The same columns, with the caption and the intervals' confidence level above them.
Blocks pointwise_table(const Showing& showing);

Blocks group_heading(const Showing& showing, const Estimate& estimate);
/// A row for each term, with its estimate, error, interval and p-value.
Blocks terms_table(Estimates terms);
Blocks terms_by_group(const Showing& showing);
/// The differences between the estimates, if they were asked for.
Blocks contrasts_table(const Showing& showing);
/// Each time's shares of exact, left-, interval- and right-censored values. A coefficient's x names
/// a covariate, and so gets no row.
Blocks censoring_table(Estimates estimates);
/// The counts of concordant, discordant, tied and unordered pairs, if the estimate has them.
std::string pairs_text(const Estimate& estimate);

/// Such as "0.31 (95% CI 0.22 to 0.40)", at the estimate's level and precision.
std::string with_interval(const Estimate& estimate, double value, double low, double high);
/// Such as ", p = 0.031", to end a clause. It is empty if there is no p-value.
std::string with_p(const Estimate& estimate);
/// Such as "tau is 0.31 (95% CI 0.22 to 0.40), p < 0.001, in 197 subjects".
std::string association_sentence(const Estimate& estimate);
/// A sentence for each of the first few groups.
std::vector<std::string> sentences_by_group(const Showing& showing,
                                            const std::function<std::string(Estimates)>& describe);
/// Such as "0.12 to 0.45", over a column's defined values.
std::string span_text(std::vector<double> values);

/// The estimator's title, and the two times.
std::string title_with_times(const Showing& showing);
/// Such as ", clustered by family". It is empty if there are no clusters.
std::string clustering_text(const Cohort& cohort);
std::string replicates_text(const Showing& showing, const Estimate& estimate);
/// Ends a methods paragraph with the weights, the test between groups and the censoring.
Paragraph with_assumptions(Paragraph paragraph, const Showing& showing);

}  // namespace censtau::core::view
