#include "core/analysis/associations.hpp"

#include "core/analysis/designs.hpp"
#include "core/analysis/table.hpp"
#include "core/regression/adjusted.hpp"
#include "core/regression/aft.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

Answer run_piece(const Request& asked, const Piece& piece) {
  return analyse(asked.cohort, all_pairs(asked.times), with_adjustment(asked), asked.execution,
                 piece);
}

}  // namespace

Options with_adjustment(const Request& asked) {
  Options options = asked.options;
  const bool adjusted = !asked.cohort.covariates.empty();
  require_argument(adjusted || !options[kIdentity], "identity needs adjust");
  if (adjusted)
    options.set(kAdjustScale, options[kIdentity] ? CENSTAU_ADJUST_IDENTITY : CENSTAU_ADJUST_LOG);
  return options;
}

std::vector<TimePair> all_pairs(std::span<const std::size_t> times) {
  require_argument(times.size() >= 2, "a matrix needs at least 2 times");
  std::vector<TimePair> pairs;
  for (std::size_t x = 0; x < times.size(); ++x) {
    for (std::size_t y = x + 1; y < times.size(); ++y) pairs.push_back({times[x], times[y]});
  }
  return pairs;
}

OptionList estimating_options() {
  return OptionList{&kMeasure, &kWithin, &kSe, &kReplicates, &kLevel, &kSeed} + method_options() +
         computing_options();
}

OptionList association_options() {
  return OptionList{&kDesign, &kMethod, &kEarliest, &kGapGiven, &kExchangeable, &kIdentity} +
         estimating_options();
}

Answer run_association(const Request& asked) { return run_piece(asked, {}); }

Answer run_matrix_cells(const Request& asked) {
  return run_piece(asked, {asked.options[kPieceFirst], asked.options[kPieceCount], {}});
}

Answer run_from_replicates(const Request& asked) {
  require_argument(asked.options.has(kGivenReplicates), "there are no replicates");
  return run_piece(asked, {0, {}, asked.options[kGivenReplicates]});
}

Answer run_matrix_plan(const Request& asked) {
  const censtau_plan plan =
      plan_analysis(asked.cohort, all_pairs(asked.times), with_adjustment(asked));
  Frame frame;
  frame.note("cells", static_cast<double>(plan.cells));
  frame.note("replicates", static_cast<double>(plan.replicates));
  return frame;
}

Answer run_replicate_range(const Request& asked) {
  Frame frame;
  frame.column("estimate").numbers =
      bootstrap_range(asked.cohort, {asked.times[0], asked.times[1]}, with_adjustment(asked),
                      asked.execution, asked.options[kPieceFirst], asked.options[kPieceCount]);
  return frame;
}

}  // namespace censtau::core
