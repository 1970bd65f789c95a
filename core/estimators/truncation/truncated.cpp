#include "core/estimators/truncation/truncated.hpp"

#include <fmt/core.h>

#include <array>

#include "core/data/follow_up.hpp"
#include "core/estimators/pairs/independence.hpp"
#include "core/estimators/pairs/pair_report.hpp"
#include "core/estimators/truncation/reweighting.hpp"
#include "core/estimators/truncation/whole_units.hpp"
#include "core/estimators/truncation/window_pairs.hpp"
#include "core/estimators/weighting/weighted_estimator.hpp"
#include "core/inference/intervals.hpp"
#include "core/support/pace.hpp"

namespace censtau::core {
namespace {

// Call a pair disjoint if one subject's event comes before the other's entry. It is not comparable,
// but it is always concordant. So ordinary O(n log n) pair counts give the conditional tau:
//   (concordant - disjoint - discordant) / (ordered or tied in Y - disjoint).

class TruncatedReplicates final : public WeightedEstimator {
 public:
  TruncatedReplicates(Rows ranked_rows, Workers& workers)
      : WeightedEstimator(std::move(ranked_rows)) {
    const Column mass = program().mass();
    const auto entry = [this](std::uint32_t r) { return rows().x[r].low; };
    const auto exit = [this](std::uint32_t r) { return rows().y[r].low; };
    const auto pairs = [&](auto source, auto target) {
      return SweepSpec{
          mass, mass,
          [=](std::uint32_t r) { return is_event(exit(r)) ? Place(source(r)) : Place(); },
          [=](std::uint32_t r) { return Place(target(r)); }};
    };
    const auto both = [=](std::uint32_t r) { return std::pair(entry(r), exit(r)); };
    const auto reversed = [=](std::uint32_t r) { return std::pair(flip(entry(r)), exit(r)); };
    const auto leaving = [=](std::uint32_t r) { return std::pair(exit(r), 0U); };
    // The four sweeps weigh the pairs that are concordant, discordant, disjoint, and ordered in Y.
    sweeps_ = add_sweeps({pairs(both, both), pairs(reversed, reversed),
                          pairs(leaving, [=](std::uint32_t r) { return std::pair(entry(r), 1U); }),
                          pairs(leaving, [=](std::uint32_t r) { return std::pair(exit(r), 1U); })},
                         workers);
    std::vector<std::uint32_t> keys;
    std::vector<std::uint32_t> events;
    for (std::uint32_t r = 0; r < rows().size(); ++r) {
      if (!is_event(exit(r))) continue;
      keys.push_back(exit(r));
      events.push_back(r);
    }
    // The weight of the pairs of tied events is half of the squared total at each time, less the
    // subjects' pairs with themselves.
    const Column ties = program().total_by_key(program()->gather(mass, {}, events), keys);
    tied_squares_ = program()->dot(ties, ties);
    self_ = program()->total(program()->gather(program().self_mass(), {}, events));
  }

 private:
  [[nodiscard]] double statistic(Outputs outputs) const override {
    const double concordant = outputs[sweeps_[0]];
    const double discordant = outputs[sweeps_[1]];
    const double disjoint = outputs[sweeps_[2]];
    const double ordered_or_tied =
        outputs[sweeps_[3]] + (outputs[tied_squares_] - outputs[self_]) / 2;
    return weighted_ratio(concordant - disjoint - discordant, ordered_or_tied - disjoint,
                          1e-13 * (ordered_or_tied + outputs[self_]));
  }
  void describe(Estimate& /*estimate*/, const Observed& /*observed*/) const override {}

  std::vector<Output> sweeps_;
  Output tied_squares_ = 0;
  Output self_ = 0;
};

/// The totals of the comparable pairs, with `all` their weight, from three ordinary pair counts.
/// Count 0 is of entry against exit. Count 1 is of exit against itself, whose concordant pairs are
/// those ordered in Y. Count 2 is of the interval from entry to exit against itself, whose
/// concordant pairs are the disjoint ones.
class ComparablePairs {
 public:
  ComparablePairs(const Sample& sample, TimePair pair, const Context& context) : sample_(sample) {
    const Times entry = sample.times[pair.x];
    const Times exit = sample.times[pair.y];
    const Times stay(exit.name(), Buffer<double>(entry.left().begin(), entry.left().end()),
                     Buffer<double>(exit.right().begin(), exit.right().end()), true);
    sample_.times = {entry, exit, stay};
    const std::array pairs{TimePair{0, 1}, TimePair{1, 1}, TimePair{2, 2}};
    total_pairs(sample_, pairs, context, sums_, totals_, counts_);
  }

  [[nodiscard]] censtau_pair_counts counts() const {
    const std::uint64_t disjoint = counts_[2].concordant;
    const std::uint64_t comparable = counts_[1].concordant + counts_[1].tied - disjoint;
    const std::uint64_t concordant = counts_[0].concordant - disjoint;
    return {concordant, counts_[0].discordant, comparable - concordant - counts_[0].discordant,
            counts_[1].unordered + disjoint};
  }

  /// The totals without `unit`, or without an argument those of the whole sample.
  [[nodiscard]] PairTotals totals(std::optional<std::size_t> unit = std::nullopt) const {
    const auto of = [&](std::size_t p) {
      return unit ? totals_[p]->without(*unit) : totals_[p]->whole();
    };
    const double disjoint = of(2).concordant;
    return {of(0).concordant - disjoint, of(0).discordant,
            of(1).concordant + of(1).tied_x - disjoint};
  }

 private:
  Sample sample_;
  std::array<censtau_pair_counts, 3> counts_{};
  std::array<PairSums, 3> sums_;
  std::array<std::optional<SampleTotals>, 3> totals_;
};

void estimate_pair(Estimate& estimate, const Sample& sample, TimePair pair,
                   const Context& context) {
  // The steps are the check for whole units, three counts and the jackknife.
  Pace pace(context.workers, context.options[kSe] == CENSTAU_SE_BOOTSTRAP ? 0 : context.share, 5);
  pace.step();
  const ComparablePairs pairs(sample, pair, context);
  pace.step(3);
  estimate.pairs = pairs.counts();
  if (!check_comparable(estimate, sample.times[pair.x], sample.times[pair.y])) return pace.finish();
  const PairTotals whole = pairs.totals();
  estimate.value = std::clamp(whole.score() / whole.all, -1.0, 1.0);
  Buffer<double> left_out(sample.units());
  Buffer<double> scores(sample.units());
  for (std::size_t unit = 0; unit < left_out.size(); ++unit) {
    const PairTotals rest = pairs.totals(unit);
    left_out[unit] = rest.all > 1e-13 * whole.all ? rest.score() / rest.all : kUndefined;
    scores[unit] = rest.score();
  }
  // Without a unit, the share (units - 2) / units of the pairs is left.
  const auto units = static_cast<double>(scores.size());
  for (double& score : scores) score *= units / std::max(1.0, units - 2);
  test_score(estimate, whole.score(), scores, whole.concordant + whole.discordant);
  if (context.options[kSe] == CENSTAU_SE_BOOTSTRAP) {
    return apply_bootstrap(estimate, context, [&](const Replicates& replicates) {
      return replicate_truncated(sample, pair, replicates, context);
    });
  }
  if (context.options[kSe] == CENSTAU_SE_JACKKNIFE) apply_jackknife(estimate, left_out);
  pace.finish();
}

/// Whether these are Tsai's data: delayed entry alone, and a right-censored time.
bool is_delayed_follow_up(const Sample& sample, TimePair pair) {
  return right_censored(sample.times[pair.y]) && sample.lower.empty() && sample.upper.empty();
}

}  // namespace

std::string needs_exact_entry(const Times& x, const Times& /*y*/) {
  if (x.censoring().exact + x.missing() == x.size()) return {};
  return fmt::format("needs exact entry times, and '{}' is censored", x.name());
}

void estimate_truncated(const Batch& batch, const Context& context) {
  context.workers.for_each(batch.pairs.size(), [&](std::size_t p) {
    Estimate& estimate = *batch.estimates[p];
    const TimePair pair = batch.pairs[p];
    if (const std::optional<Sample> life_table = in_whole_units(batch.sample, pair)) {
      estimate_pair(estimate, *life_table, {0, 1}, context);
      return note_whole_units(estimate, batch.sample, pair);
    }
    if (is_delayed_follow_up(batch.sample, pair))
      return estimate_pair(estimate, batch.sample, pair, context);
    estimate_in_windows(estimate, pair_in_value_order(batch.sample, pair), context);
  });
}

std::vector<double> replicate_truncated(const Sample& sample, TimePair pair,
                                        const Replicates& replicates, const Context& context) {
  if (const std::optional<Sample> life_table = in_whole_units(sample, pair))
    return replicate_truncated(*life_table, {0, 1}, replicates, context);
  if (!is_delayed_follow_up(sample, pair))
    return resample_by_weights(pair_in_value_order(sample, pair), replicates, context,
                               tau_in_windows);
  const Times exit = as_right_censored(sample.times[pair.y]);
  const Buffer<shared::Rank> ranks = rank_follow_up(std::array{&sample.times[pair.x], &exit});
  Rows rows(sample, std::span(ranks).first(sample.size), std::span(ranks).last(sample.size));
  return TruncatedReplicates(std::move(rows), context.workers).resample(replicates, context);
}

}  // namespace censtau::core
