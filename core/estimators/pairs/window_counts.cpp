#include "core/estimators/pairs/window_counts.hpp"

#include <algorithm>
#include <array>

#include "core/data/ranks.hpp"
#include "core/estimators/pairs/count_program.hpp"
#include "core/estimators/pairs/independence.hpp"
#include "core/estimators/pairs/pair_report.hpp"
#include "core/inference/intervals.hpp"
#include "core/support/invariant_sum.hpp"

namespace censtau::core {
namespace {

constexpr TimePair kClamped{0, 1};

/// The weight in each of nine regions, numbered 3 * (side in x) + (side in y), where a side is 0
/// below the window, 1 inside it and 2 above it.
struct Regions {
  static constexpr std::size_t kInside = 4;

  /// The weight of the usable pairs, by inclusion and exclusion: all pairs, less those on one outer
  /// side in x, less those on one outer side in y, plus those in one corner, which were subtracted
  /// twice. That also removes each subject's pair with itself, except inside the window, where
  /// `inside_squares` does. A result within rounding error of 0 is 0.
  [[nodiscard]] double usable() const {
    const auto square = [](double value) { return value * value; };
    double total = 0;
    for (const double region_weight : weight) total += region_weight;
    double pairs = square(total) - inside_squares;
    for (const std::size_t side : {0, 2}) {
      pairs -= square(weight[3 * side] + weight[3 * side + 1] + weight[3 * side + 2]);
      pairs -= square(weight[side] + weight[side + 3] + weight[side + 6]);
      pairs += square(weight[3 * side]) + square(weight[3 * side + 2]);
    }
    return pairs > 1e-13 * square(total) ? pairs / 2 : 0;
  }
  [[nodiscard]] double tau(double score) const {
    return usable() > 0 ? std::clamp(score / usable(), -1.0, 1.0) : kUndefined;
  }
  void add(std::size_t region, double subject_weight, double sign = 1) {
    weight[region] += sign * subject_weight;
    if (region == kInside) inside_squares += sign * subject_weight * subject_weight;
  }

  std::array<double, 9> weight{};
  double inside_squares = 0;
};

class ClampedPair {
 public:
  ClampedPair(const Sample& original, TimePair pair, const Window& window)
      : sample(original), window_(window) {
    sample.times = {clamped(original.times[pair.x], window.x),
                    clamped(original.times[pair.y], window.y)};
  }

  [[nodiscard]] std::size_t region(std::size_t i) const {
    const auto side = [](double value, Bounds bounds) {
      return value < bounds.low ? 0U : value > bounds.high ? 2U : 1U;
    };
    return 3 * side(sample.times[0].left()[i], window_.x) +
           side(sample.times[1].left()[i], window_.y);
  }

  [[nodiscard]] Regions regions(bool weighted) const {
    Regions all;
    std::vector<double> squares;
    for (std::size_t i = 0; i < sample.size; ++i) {
      const double weight = weighted ? sample.weight(i) : 1;
      all.weight[region(i)] += weight;
      if (region(i) == Regions::kInside) squares.push_back(weight * weight);
    }
    all.inside_squares = invariant_sum(squares);
    return all;
  }

  [[nodiscard]] Buffer<double> jackknife(const Regions& all, const SampleTotals& totals) const {
    std::vector<Regions> without_cluster(sample.cluster_count, all);
    Buffer<double> left_out(sample.units());
    for (std::size_t i = 0; i < sample.size; ++i) {
      Regions without = all;
      (sample.clusters.empty() ? without : without_cluster[sample.clusters[i]])
          .add(region(i), sample.weight(i), -1);
      if (sample.clusters.empty()) left_out[i] = without.tau(totals.without(i).score());
    }
    for (std::size_t c = 0; c < without_cluster.size(); ++c)
      left_out[c] = without_cluster[c].tau(totals.without(c).score());
    return left_out;
  }

  [[nodiscard]] std::vector<double> resample(const Replicates& replicates,
                                             const Context& context) const {
    const Rows rows(sample, rank_times(sample.times[0]), rank_times(sample.times[1]));
    Program program(rows.unit_count, largest_unit(rows));
    RowProgram on_rows(program, rows);
    const CountOutputs counts(on_rows, true);
    const auto total_in = [&](Column column, std::size_t which) {
      std::vector<std::uint32_t> index;
      for (std::uint32_t r = 0; r < rows.size(); ++r) {
        if (region(rows.subject(r)) == which) index.push_back(r);
      }
      const std::vector<std::uint32_t> starts{0, static_cast<std::uint32_t>(index.size())};
      return program.total(program.gather(column, starts, std::move(index)));
    };
    std::array<Output, 9> weights{};
    for (std::size_t which = 0; which < weights.size(); ++which)
      weights[which] = total_in(on_rows.mass(), which);
    const Output squares = total_in(on_rows.self_mass(), Regions::kInside);
    return evaluate(program, replicates, context, [&](std::span<const double> outputs) {
      Regions replicate{{}, outputs[squares]};
      std::ranges::transform(weights, replicate.weight.begin(),
                             [&](Output which) { return outputs[which]; });
      return replicate.tau(counts.totals(outputs).score());
    });
  }

  Sample sample;

 private:
  Window window_;
};

void estimate_clamped(Estimate& estimate, const ClampedPair& pair, const PairSums& sums,
                      const SampleTotals& totals, const Context& context) {
  const Sample& sample = pair.sample;
  // Clamping ties the pairs that are on one outer side, but they are reported as unordered.
  if (estimate.pairs) {
    censtau_pair_counts& counts = *estimate.pairs;
    const std::uint64_t ordered = counts.concordant + counts.discordant;
    const std::uint64_t usable =
        std::max(ordered, static_cast<std::uint64_t>(pair.regions(false).usable()));
    counts.unordered = ordered + counts.tied - usable;
    counts.tied = usable - ordered;
    if (ordered == 0)
      return warn_no_comparable_pairs(estimate, "the window orders no two subjects in both times");
  }
  const Regions all = pair.regions(true);
  estimate.value = all.tau(totals.whole().score());
  sample.weights.empty() && sample.clusters.empty()
      ? test_by_permutation(estimate, sums, totals.whole())
      : test_by_jackknife(estimate, sample, totals);
  if (context.options[kSe] == CENSTAU_SE_BOOTSTRAP)
    return apply_bootstrap(estimate, context, [&](const Replicates& replicates) {
      return pair.resample(replicates, context);
    });
  if (context.options[kSe] == CENSTAU_SE_JACKKNIFE) {
    Buffer<double> left_out = pair.jackknife(all, totals);
    apply_jackknife(estimate, left_out);
  }
  context.workers.advance(context.share);
}

}  // namespace

void estimate_window_counts(const Batch& batch, const Context& context) {
  context.workers.for_each(batch.pairs.size(), [&](std::size_t p) {
    const ClampedPair pair(batch.sample, batch.pairs[p], context.window());
    total_batch({pair.sample, {&kClamped, 1}, batch.estimates.subspan(p, 1)}, context, true,
                [&](std::size_t, const PairSums& sums, const SampleTotals& totals) {
                  estimate_clamped(*batch.estimates[p], pair, sums, totals, context);
                });
  });
}

std::vector<double> replicate_window_counts(const Sample& sample, TimePair pair,
                                            const Replicates& replicates, const Context& context) {
  return ClampedPair(sample, pair, context.window()).resample(replicates, context);
}

}  // namespace censtau::core
