#include "core/estimators/weighting/km_method.hpp"

#include <algorithm>
#include <cmath>

#include "core/data/key_sort.hpp"
#include "core/estimators/trees/classifiers.hpp"
#include "core/estimators/weighting/censoring_weights.hpp"
#include "core/estimators/weighting/gap_ipcw.hpp"
#include "core/estimators/weighting/serial_ranks.hpp"
#include "core/estimators/weighting/weighted_estimator.hpp"

namespace censtau::core {
namespace {

/// Sorts by total time. At a tie, subjects with a first event come first, among them those with a
/// second event, and then the order is by first time. A row's x.low is its total time's value, its
/// y.low is its first time's rank, and its x.high is its status: 0 with both events, 1 with only
/// the first, and 2 or 3 without the first.
Rows in_curve_order(const Sample& sample, const SerialRanks& times) {
  Buffer<shared::Rank> major(sample.size);
  Buffer<shared::Rank> minor(sample.size);
  for (std::size_t i = 0; i < sample.size; ++i) {
    const std::uint32_t first = times.first_ranks[i].low;
    const std::uint32_t total = times.total_ranks[i].low;
    major[i] = {total / 2, first % 2 * 2 + total % 2};
    minor[i] = {first, 0};
  }
  const SortedItems by_probability = sort_by_key(sample.probabilities.size(), [&](std::uint32_t i) {
    return ordered_key(sample.probabilities[i]);
  });
  std::uint32_t rank = 0;
  for (std::size_t p = 0; p < by_probability.size(); ++p) {
    minor[by_probability.item(p)].high = rank += by_probability.repeats(p) ? 0 : 1;
  }
  return {sample, major, minor};
}

/// Centres and scales a covariate by Welford's recurrence. Rows with a negative outcome have no
/// first event, and are not fitted.
void standardise(std::vector<shared::LogisticRow>& rows, double shared::LogisticRow::*covariate) {
  double count = 0;
  double mean = 0;
  double squares = 0;
  for (const shared::LogisticRow& row : rows) {
    if (row.outcome < 0) continue;
    const double change = row.*covariate - mean;
    mean += change / ++count;
    squares += change * (row.*covariate - mean);
  }
  const double scale = squares > 0 ? std::sqrt(count / squares) : 0;
  for (shared::LogisticRow& row : rows) row.*covariate = (row.*covariate - mean) * scale;
}

class KaplanMeier final : public WeightedEstimator {
 public:
  KaplanMeier(const Sample& sample, const SerialRanks& times, const Context& context)
      : WeightedEstimator(in_curve_order(sample, times)),
        method_(context.method),
        user_probabilities_(!sample.probabilities.empty()),
        unsmoothed_(method_ == CENSTAU_METHOD_KM && !user_probabilities_) {
    // The limit is low because the estimate shrinks with the square of the total mass.
    tolerable_mass_ = 0.02;
    const Column mass = program().mass();
    Column jumps;
    // Presmoothing gives weight to censored subjects themselves, so it leaves these ranks empty and
    // skips the check for redistributed tail mass.
    std::vector<std::uint32_t> totals(unsmoothed_ ? rows().size() : 0);
    if (unsmoothed_) {
      for (std::size_t r = 0; r < totals.size(); ++r) {
        totals[r] = 2 * rows().x[r].low + rows().x[r].high % 2;
      }
      // A Kaplan-Meier jump is 1 / (n G) at the event time.
      jumps = CensoringWeights(program(), totals).weigh(mass);
    } else {
      jumps = program()->presmoothed_jumps(mass, probabilities(sample, times, context));
    }
    add_weight_diagnostic(jumps, std::move(totals), false, !unsmoothed_);
    sample_weight_ = program()->total(mass);
    mass_ = program()->total(jumps);

    // A censored gap that is given weight counts as if it had ended there.
    std::vector<std::uint32_t> gaps(rows().size());
    for (std::size_t r = 0; r < gaps.size(); ++r)
      gaps[r] = times.gap_ranks[rows().subject(r)].low / 2;
    // The first sweep sums Wi Wj over the concordant pairs. The second reverses the gaps, and sums
    // over the discordant ones. A pair that is tied in either time is in neither.
    const auto place = [&](bool reversed) {
      return [&, reversed](std::uint32_t r) {
        if (rows().x[r].high > (unsmoothed_ ? 0 : 1)) return Place();
        return Place({rows().y[r].low, reversed ? flip(gaps[r]) : gaps[r]});
      };
    };
    sweeps_ = add_sweeps(
        {{jumps, jumps, place(false), place(false)}, {jumps, jumps, place(true), place(true)}},
        context.workers);
  }

 private:
  Column probabilities(const Sample& sample, const SerialRanks& times, const Context& context) {
    std::vector<shared::LogisticRow> cases(rows().size());
    for (std::size_t r = 0; r < cases.size(); ++r) {
      const std::uint32_t i = rows().subject(r);
      const double outcome = user_probabilities_       ? sample.probabilities[i]
                             : times.total.is_exact(i) ? 1
                                                       : 0;
      cases[r] = {times.first.left()[i], times.total.left()[i],
                  times.first.is_exact(i) ? outcome : -1};
    }
    const Column mass = program().mass();
    if (user_probabilities_) {
      return program()->on_host({}, cases.size(),
                                [cases](auto, std::uint64_t, std::span<double> probability) {
                                  for (std::size_t r = 0; r < probability.size(); ++r)
                                    probability[r] = std::max(0.0, cases[r].outcome);
                                });
    }
    if (method_ == CENSTAU_METHOD_KM_TREE) {
      const auto sorted = std::make_shared<const SortedCases>(cases);
      return program()->on_host(
          mass, cases.size(),
          [sorted](auto weights, std::uint64_t, auto probability) {
            pruned_tree(*sorted, weights, probability);
          },
          [sorted](auto... columns) { add_leaf_adjoints(*sorted, columns...); });
    }
    if (method_ == CENSTAU_METHOD_KM_FOREST) {
      return program()->on_host(mass, cases.size(),
                                [sorted = std::make_shared<const SortedCases>(cases), &context](
                                    std::span<const double> weights, std::uint64_t replicate,
                                    std::span<double> probability) {
                                  forest_votes(*sorted, weights, context.options[kSeed], replicate,
                                               context.workers, probability);
                                });
    }
    // The first time and the gap span what the first and total times do, and are less collinear.
    for (shared::LogisticRow& row : cases) row.v -= row.u;
    standardise(cases, &shared::LogisticRow::u);
    standardise(cases, &shared::LogisticRow::v);
    return fitted_ = program()->logistic(mass, std::move(cases));
  }

  /// Under separation, only rows on the separating line keep a probability away from 0 and 1, and
  /// few can lie on it. So separation is declared if most fitted probabilities are 0 or 1.
  [[nodiscard]] bool separated(std::span<const double> p) const {
    std::size_t certain = 0;
    std::size_t fitted_rows = 0;
    for (std::size_t r = 0; r < p.size(); ++r) {
      fitted_rows += rows().x[r].high < 2 ? 1 : 0;
      certain += rows().x[r].high < 2 && p[r] * (1 - p[r]) < 1e-10 ? 1 : 0;
    }
    return 2 * certain > fitted_rows;
  }

  /// The unsmoothed jumps are 1 / G, and so must be divided by the sample's total weight.
  [[nodiscard]] double jump_scale(Outputs outputs) const {
    return unsmoothed_ ? outputs[sample_weight_] : 1;
  }
  [[nodiscard]] double pair_probability(Outputs outputs, std::size_t sweep) const {
    return 2 * outputs[sweeps_[sweep]] / (jump_scale(outputs) * jump_scale(outputs));
  }

  [[nodiscard]] double statistic(Outputs outputs) const override {
    return pair_probability(outputs, 0) - pair_probability(outputs, 1);
  }

  void describe(Estimate& estimate, const Observed& observed) const override {
    const Outputs outputs = observed.outputs;
    estimate.note("concordance_probability", pair_probability(outputs, 0));
    estimate.note("discordance_probability", pair_probability(outputs, 1));
    estimate.note("total_mass", outputs[mass_] / jump_scale(outputs));
    if (outputs[sweeps_[0]] + outputs[sweeps_[1]] == 0) estimate.value = kUndefined;
    if (separated(observed[fitted_])) {
      estimate.warn("separation", "the two times predict the second event perfectly",
                    "the fitted probabilities are 0 or 1 and the logistic model smooths nothing");
    }
    if (user_probabilities_ && estimate.se_method != CENSTAU_SE_NONE) {
      estimate.warn("probabilities_fixed", "the given probabilities are held fixed",
                    "the interval leaves out the error in them");
    }
  }

  int method_;
  bool user_probabilities_;
  bool unsmoothed_;
  Column fitted_;  // The fitted probabilities; empty without the logistic model.
  Output sample_weight_ = 0;
  Output mass_ = 0;
  std::vector<Output> sweeps_;
};

std::unique_ptr<WeightedEstimator> make_km(const Sample& sample, TimePair pair,
                                           const Context& context) {
  return std::make_unique<KaplanMeier>(sample, SerialRanks(sample, pair, context.workers), context);
}

}  // namespace

void estimate_km(const Batch& batch, const Context& context) {
  estimate_weighted(batch, context, make_km, check_second_events);
}

std::vector<double> replicate_km(const Sample& sample, TimePair pair, const Replicates& replicates,
                                 const Context& context) {
  return make_km(sample, pair, context)->resample(replicates, context);
}

}  // namespace censtau::core
