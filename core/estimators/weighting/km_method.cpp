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

/// By total time; at a tie, a first event seen, then a second event seen, then by first time.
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
        given_(!sample.probabilities.empty()),
        plain_(method_ == CENSTAU_METHOD_KM && !given_) {
    tolerable_mass_ = 0.02;  // The estimate shrinks with the square of the mass that is left.
    const Column mass = program().mass();
    Column jumps;
    // Presmoothing gives the censored their own weight, so it hands none on.
    std::vector<std::uint32_t> totals(plain_ ? rows().size() : 0);
    if (plain_) {
      for (std::size_t r = 0; r < totals.size(); ++r) {
        totals[r] = 2 * rows().x[r].low + rows().x[r].high % 2;
      }
      jumps = CensoringWeights(program(), totals).weigh(mass);
    } else {
      jumps = program()->presmoothed_jumps(mass, probabilities(sample, times, context));
    }
    watch(jumps, std::move(totals), false, !plain_);
    sample_weight_ = program()->total(mass);
    mass_ = program()->total(jumps);

    // A censored gap that is given weight counts as if it had ended there.
    std::vector<std::uint32_t> gaps(rows().size());
    for (std::size_t r = 0; r < gaps.size(); ++r)
      gaps[r] = times.gap_ranks[rows().subject(r)].low / 2;
    const auto place = [&](bool reversed) {
      return [&, reversed](std::uint32_t r) {
        if (rows().x[r].high > (plain_ ? 0 : 1)) return Place();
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
      const double outcome = given_ ? sample.probabilities[i] : times.total.is_exact(i) ? 1 : 0;
      cases[r] = {times.first.left()[i], times.total.left()[i],
                  times.first.is_exact(i) ? outcome : -1};
    }
    const Column mass = program().mass();
    if (given_) {
      return program()->on_host({}, cases.size(),
                                [cases](auto, std::uint64_t, std::span<double> out) {
                                  for (std::size_t r = 0; r < out.size(); ++r)
                                    out[r] = std::max(0.0, cases[r].outcome);
                                });
    }
    if (method_ == CENSTAU_METHOD_KM_TREE) {
      const auto sorted = std::make_shared<const SortedCases>(cases);
      return program()->on_host(
          mass, cases.size(),
          [sorted](auto weights, std::uint64_t, auto out) { pruned_tree(*sorted, weights, out); },
          [sorted](auto... columns) { pass_back_leaves(*sorted, columns...); });
    }
    if (method_ == CENSTAU_METHOD_KM_FOREST) {
      return program()->on_host(
          mass, cases.size(),
          [sorted = std::make_shared<const SortedCases>(cases), &context](
              std::span<const double> weights, std::uint64_t replicate, std::span<double> out) {
            forest_votes(*sorted, weights, context.options[kSeed], replicate, context.workers, out);
          });
    }
    // The first time and the gap span what the first and total times do, and are less collinear.
    for (shared::LogisticRow& row : cases) row.v -= row.u;
    standardise(cases, &shared::LogisticRow::u);
    standardise(cases, &shared::LogisticRow::v);
    return fitted_ = program()->logistic(mass, std::move(cases));
  }

  /// Rows that a separating line cannot reach lie on it, and few can.
  [[nodiscard]] bool separated(std::span<const double> p) const {
    std::size_t certain = 0;
    std::size_t fitted_rows = 0;
    for (std::size_t r = 0; r < p.size(); ++r) {
      fitted_rows += rows().x[r].high < 2 ? 1 : 0;
      certain += rows().x[r].high < 2 && p[r] * (1 - p[r]) < 1e-10 ? 1 : 0;
    }
    return 2 * certain > fitted_rows;
  }

  /// The plain jumps come multiplied by the sample's weight.
  [[nodiscard]] double unit(Outputs outputs) const { return plain_ ? outputs[sample_weight_] : 1; }
  [[nodiscard]] double chance(Outputs outputs, std::size_t sweep) const {
    return 2 * outputs[sweeps_[sweep]] / (unit(outputs) * unit(outputs));
  }

  [[nodiscard]] double statistic(Outputs outputs) const override {
    return chance(outputs, 0) - chance(outputs, 1);
  }

  void describe(Estimate& estimate, const Observed& observed) const override {
    const Outputs outputs = observed.outputs;
    estimate.note("concordance_probability", chance(outputs, 0));
    estimate.note("discordance_probability", chance(outputs, 1));
    estimate.note("total_mass", outputs[mass_] / unit(outputs));
    if (outputs[sweeps_[0]] + outputs[sweeps_[1]] == 0) estimate.value = kUndefined;
    if (separated(observed[fitted_])) {
      estimate.warn("separation", "the two times predict the second event perfectly",
                    "the fitted probabilities are 0 or 1 and the logistic model smooths nothing");
    }
    if (given_ && estimate.se_method != CENSTAU_SE_NONE) {
      estimate.warn("probabilities_fixed", "the given probabilities are held fixed",
                    "the interval leaves out the error in them");
    }
  }

  int method_;
  bool given_;
  bool plain_;
  Column fitted_;  // Empty without the logistic model.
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
