#include "core/analysis/associations.hpp"

#include <map>

#include "core/analysis/dense_matrix.hpp"
#include "core/analysis/designs.hpp"
#include "core/analysis/matrix_shape.hpp"
#include "core/analysis/part_progress.hpp"
#include "core/analysis/partial.hpp"
#include "core/analysis/table.hpp"
#include "core/estimators/regression/adjusted.hpp"
#include "core/estimators/regression/aft.hpp"
#include "core/estimators/truncation/window_pairs.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

Answer run_piece(const Request& asked, const Piece& piece) {
  return analyse_matrix(asked.cohort, with_adjustment(asked), asked.execution, piece);
}

/// One group's matrices, by the entries' names.
std::map<std::string, Buffer<double>> fill_group(const Request& asked, std::size_t group,
                                                 Frame& findings) {
  const MatrixShape shape(asked.cohort);
  std::map<std::string, Buffer<double>> held;
  for (const std::string& entry : entries_of(asked.options))
    held[entry].resize(shape.rows * shape.columns);
  const auto array = [&](const char* entry) {
    return held.contains(entry) ? held[entry].data() : nullptr;
  };
  const double share = 1 / static_cast<double>(asked.cohort.group_count());
  PartProgress part{asked.execution, static_cast<double>(group) * share, share};
  const Frame found = fill_tile(asked.cohort, with_adjustment(asked), part.execution(),
                                {0, group, 0, shape.rows, 0, shape.columns, 0, 0, array("estimate"),
                                 array("se"), array("p_value"), array("n"), array("q_value")});
  findings.add_warnings(found);
  findings.details = found.details;
  return held;
}

}  // namespace

Options with_adjustment(const Request& asked) {
  Options options = asked.options;
  if (options.has(kAdjustScale)) return options;
  const bool adjusted = !asked.cohort.covariates.empty();
  require_argument(adjusted || !options[kIdentity], "identity needs adjust");
  if (adjusted)
    options.set(kAdjustScale, options[kIdentity] ? CENSTAU_ADJUST_IDENTITY : CENSTAU_ADJUST_LOG);
  return options;
}

OptionList estimating_options() {
  return OptionList{&kMeasure, &kWithin, &kSe, &kReplicates, &kLevel, &kSeed} + method_options() +
         computing_options();
}

OptionList association_options() {
  return OptionList{&kDesign, &kMethod, &kEarliest, &kGapGiven, &kExchangeable, &kIdentity} +
         estimating_options();
}

Answer run_tau(const Request& asked) {
  if (asked.times.size() == 2) return run_association(asked);
  return analyse_partial(asked.cohort, with_adjustment(asked), asked.execution);
}

Answer run_association(const Request& asked) { return run_piece(asked, {}); }

OptionList tau_options() { return association_options() + OptionList{&kXIsCovariate}; }

Answer run_matrix_cells(const Request& asked) {
  return run_piece(asked, {asked.options[kPieceFirst], asked.options[kPieceCount], {}});
}

Answer run_from_replicates(const Request& asked) {
  require_argument(asked.options.has(kGivenReplicates), "there are no replicates");
  return run_piece(asked, {0, {}, asked.options[kGivenReplicates]});
}

Answer run_corr(const Request& asked) {
  const Cohort& cohort = asked.cohort;
  const MatrixShape shape(cohort);
  Frame frame;
  frame.add_warnings(plan_matrix(cohort, with_adjustment(asked), true));
  Frame labels;
  for (std::size_t c = 0; c < shape.columns; ++c)
    frame.columns.push_back({cohort.times[shape.first_column + c].name(), {}, {}});
  for (std::size_t group = 0; group < cohort.group_count(); ++group) {
    const auto held = fill_group(asked, group, frame);
    for (const std::string& entry : entries_of(asked.options)) {
      for (std::size_t r = 0; r < shape.rows; ++r) {
        if (!cohort.groups.empty()) labels.add({{"group", cohort.group_labels[group]}});
        labels.add({{"entry", entry}, {"time", cohort.times[r].name()}});
        const double* row = &held.at(entry)[r * shape.columns];
        for (std::size_t c = 0; c < shape.columns; ++c) frame.columns[c].numbers.push_back(row[c]);
      }
    }
  }
  frame.columns.insert(frame.columns.begin(), labels.columns.begin(), labels.columns.end());
  return frame;
}

Answer run_matrix_plan(const Request& asked) {
  return plan_matrix(asked.cohort, with_adjustment(asked), false);
}

Answer run_corr_plan(const Request& asked) {
  return plan_matrix(asked.cohort, with_adjustment(asked), true);
}

Answer run_replicate_range(const Request& asked) {
  return bootstrap_range(asked.cohort, {asked.times[0], asked.times[1]}, with_adjustment(asked),
                         asked.execution, asked.options[kPieceFirst], asked.options[kPieceCount]);
}

}  // namespace censtau::core
