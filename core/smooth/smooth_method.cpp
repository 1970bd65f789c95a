#include "core/smooth/smooth_method.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/data/key_sort.hpp"
#include "core/data/time_unit.hpp"
#include "core/pairs/pair_report.hpp"
#include "core/smooth/gap_density.hpp"
#include "core/smooth/identification.hpp"
#include "core/smooth/margin.hpp"
#include "core/smooth/smooth_estimate.hpp"
#include "core/weighting/gap_ipcw.hpp"

namespace censtau::core {
namespace {

/// The margins of a batch's times, each made once for all the pairs that use it.
class Margins {
 public:
  Margins(const Sample& sample, std::span<const TimePair> pairs, const Context& context)
      : margins_(2 * sample.times.size()) {
    const std::array axes{smooth_axis(context.options, 0), smooth_axis(context.options, 1)};
    y_side_ =
        axes[0].grid_low == axes[1].grid_low && axes[0].grid_high == axes[1].grid_high ? 0 : 1;
    std::vector<bool> used(margins_.size());
    for (const TimePair pair : pairs) used[2 * pair.x] = used[2 * pair.y + y_side_] = true;
    context.workers.for_each(margins_.size(), [&](std::size_t m) {
      if (!used[m]) return;
      margins_[m] = std::make_unique<Margin>(sample.times[m / 2], sample.weights, axes[m % 2],
                                             context.options[kScale]);
    });
  }

  [[nodiscard]] const Margin& x(TimePair pair) const { return *margins_[2 * pair.x]; }
  [[nodiscard]] const Margin& y(TimePair pair) const { return *margins_[2 * pair.y + y_side_]; }

 private:
  std::vector<std::unique_ptr<Margin>> margins_;
  std::size_t y_side_;
};

Buffer<shared::Rank> as_ranks(const Margin& margin) {
  Buffer<shared::Rank> ranks;
  ranks.reserve(margin.intervals().size());
  for (const std::uint32_t interval : margin.intervals()) ranks.push_back({interval, interval});
  return ranks;
}

/// One term each.
Observations single_terms(std::vector<RowPair> terms, const Grid& x_grid, const Matrix& x,
                          const Grid& y_grid, const Matrix& y) {
  Observations made{
      {&x, &y, std::vector<std::uint32_t>(terms.size() + 1), std::move(terms)}, &x_grid, &y_grid};
  std::iota(made.starts.begin(), made.starts.end(), 0);
  return made;
}

/// Merges the observations of each two classes, if that leaves enough fewer.
void add_rough(Observations& all, const Margin::OnGrid& x, const Margin::OnGrid& y) {
  constexpr std::size_t kFewObservations = 500;
  const auto classes = [&](std::uint32_t i) {
    return RowPair{x.class_of[all.terms[i].x], y.class_of[all.terms[i].y]};
  };
  const SortedItems sorted = sort_by_key(all.size(), [&](std::uint32_t i) {
    return std::uint64_t{classes(i).x} << 32 | classes(i).y;
  });
  std::vector<RowPair> terms;
  std::vector<std::uint32_t> rough_of(all.size());
  for (std::size_t p = 0; p < sorted.size(); ++p) {
    if (!sorted.repeats(p)) terms.push_back(classes(sorted.item(p)));
    rough_of[sorted.item(p)] = static_cast<std::uint32_t>(terms.size() - 1);
  }
  if (all.size() < kFewObservations || 5 * terms.size() > 4 * all.size()) return;
  all.rough = std::make_shared<const Observations>(
      single_terms(std::move(terms), x.grid, x.rough, y.grid, y.rough));
  all.rough_of = std::move(rough_of);
}

SmoothEstimate fit_pair(const Sample& sample, TimePair pair,
                        const std::shared_ptr<const Margins>& margins, Smoothing smoothing,
                        Evaluations evaluations, const Context& context) {
  const Margin& x = margins->x(pair);
  const Margin& y = margins->y(pair);
  Rows rows(sample, as_ranks(x), as_ranks(y));
  std::vector<RowPair> terms;
  for (std::size_t r = 0; r < rows.size(); ++r) terms.push_back({rows.x[r].low, rows.y[r].low});
  const auto observe = [&](Sizes sizes) {
    const Margin::OnGrid& on_x = x.on_grid(sizes[0]);
    const Margin::OnGrid& on_y = y.on_grid(sizes[1]);
    Observations observations =
        single_terms(terms, on_x.grid, on_x.components, on_y.grid, on_y.components);
    observations.owner = margins;
    add_rough(observations, on_x, on_y);
    return observations;
  };
  return {std::move(rows),
          !sample.clusters.empty(),
          {x.scale(), y.scale()},
          {half_time_unit(sample.times[pair.x]), half_time_unit(sample.times[pair.y])},
          observe,
          smoothing,
          evaluations,
          context};
}

Smoothing for_association(const Sample& sample, TimePair pair) {
  return can_undersmooth(sample.times[pair.x], sample.times[pair.y]) ? Smoothing::kLighter
                                                                     : Smoothing::kByAic;
}

SmoothEstimate fit_alone(const Sample& sample, TimePair pair, Smoothing smoothing,
                         std::size_t replicates, const Context& context) {
  const Evaluations evaluations(context.backend.mixtures({sample.size, 1, replicates}));
  if (context.options[kDesign] == CENSTAU_DESIGN_SERIAL)
    return fit_gap_density(sample, pair, smoothing, evaluations, context);
  return fit_pair(sample, pair,
                  std::make_shared<const Margins>(sample, std::span(&pair, 1), context), smoothing,
                  evaluations, context);
}

std::size_t refits_of_each(const Sample& sample, const Options& options) {
  return options[kSe] == CENSTAU_SE_BOOTSTRAP   ? options[kReplicates]
         : options[kSe] == CENSTAU_SE_JACKKNIFE ? sample.size
                                                : 0;
}

}  // namespace

SmoothEstimate fit_density(const Sample& sample, TimePair pair, Smoothing smoothing,
                           const Context& context) {
  return fit_alone(sample, pair, smoothing, 0, context);
}

void estimate_smooth(const Batch& batch, const Context& context) {
  const Sample& sample = batch.sample;
  const bool serial = context.options[kDesign] == CENSTAU_DESIGN_SERIAL;
  std::shared_ptr<const Margins> margins;
  std::vector<TauBounds> bounds(batch.pairs.size());
  if (!serial) margins = std::make_shared<const Margins>(sample, batch.pairs, context);
  if (!serial && context.window().is_whole()) {
    total_batch(batch, context, false,
                [&](std::size_t p, const PairSums&, const SampleTotals& totals) {
                  bounds[p] = note_bounds(*batch.estimates[p], totals);
                });
  }
  const MixtureJob job{sample.size, batch.pairs.size(), refits_of_each(sample, context.options)};
  MixtureBackend& backend = context.backend.mixtures(job);
  // One fit's replicates are a batch already, and a large fit holds much memory.
  constexpr std::size_t kMostSubjectsAtOnce = 1'000'000;
  const std::size_t at_once =
      job.replicates > 0 ? 1 : std::min(backend.fits_at_once(), kMostSubjectsAtOnce / sample.size);
  fit_in_rounds(job.fits, at_once, backend, context.workers, [&](std::size_t p, Evaluations own) {
    Estimate& estimate = *batch.estimates[p];
    const TimePair pair = batch.pairs[p];
    const Times& x = sample.times[pair.x];
    const Times& y = sample.times[pair.y];
    if (!(serial ? check_second_events(estimate, x, y) : check_ordered(estimate, x, y))) return;
    const Smoothing smoothing = for_association(sample, pair);
    const SmoothEstimate fit = serial ? fit_gap_density(sample, pair, smoothing, own, context)
                                      : fit_pair(sample, pair, margins, smoothing, own, context);
    fit.report(estimate, estimate.measure == CENSTAU_MEASURE_TAU ? bounds[p] : TauBounds());
    if (std::isnan(estimate.value)) return;
    estimate.note("smoothing", smoothing == Smoothing::kLighter ? "lighter than AIC's" : "AIC's");
    estimate.estimand += judge_fit(estimate, fit, x, y, context.options);
    if (!estimate.beyond_follow_up || !batch.supported_window) return;
    const Window window = batch.supported_window(p);
    if (window.is_whole()) return;
    estimate.in_window = std::make_shared<Estimate>(estimate.blank());
    estimate.in_window->se_method = context.options[kSe];
    const Options windowed = window.put_into(context.options);
    fit.measure_into(*estimate.in_window, {}, context.aside(windowed));
    judge_fit(*estimate.in_window, fit, x, y, windowed);
  });
}

std::vector<double> replicate_smooth(const Sample& sample, TimePair pair,
                                     const Replicates& replicates, const Context& context) {
  const SmoothEstimate fit =
      fit_alone(sample, pair, for_association(sample, pair), replicates.count, context);
  return fit.resample(fit.measure(context.window()), replicates, context);
}

}  // namespace censtau::core
