#include "core/estimators/weighting/dabrowska.hpp"

#include <algorithm>
#include <cmath>

#include "core/estimators/pairs/pair_report.hpp"
#include "core/estimators/weighting/surface_cells.hpp"

namespace censtau::core {
namespace {

using shared::SurfaceMeasure;

class EventSurfaceMeasure final : public WeightedEstimator {
 public:
  EventSurfaceMeasure(Rows ranked_rows, const RightCensoredPair& pair, SurfaceMeasure measure)
      : WeightedEstimator(std::move(ranked_rows)), sign_(pair.sign()), measure_(measure) {
    const auto ranks = add_marginal_diagnostics(pair);
    const auto axis = [&](std::size_t which) {
      return SurfaceAxis(rows(), ranks[which], most_surface_bins(rows()),
                         {&pair.windows[which].first, 1});
    };
    const SurfaceAxis x = axis(0);
    const SurfaceAxis y = axis(1);
    binned_ = x.binned || y.binned;
    SurfaceCells cells = gather_cells(program(), x, y);
    step_ = {cells.mass, cells.self_mass, std::move(cells.plan),
             x.bins_before(pair.windows[0].first), y.bins_before(pair.windows[1].first)};
    sums_ = add_walk(measure);
  }

  /// Adds both rhos to the details. The second is not resampled, since it would double the cost of
  /// a replicate.
  void note_both_rhos(Estimate& estimate, const Context& context) {
    const bool restricted = measure_ == SurfaceMeasure::kRestrictedRho;
    const Sums other =
        add_walk(restricted ? SurfaceMeasure::kRankedRho : SurfaceMeasure::kRestrictedRho);
    const std::vector<double> outputs = observe(context).outputs;
    const Sums& within = restricted ? sums_ : other;
    for (const auto& [name, value] :
         {std::pair("rho_highest_rank", ratio(restricted ? other : sums_, outputs)),
          std::pair("rho_restricted", ratio(within, outputs)),
          std::pair("mass_with_both_events", outputs[within[shared::kEventMass]])}) {
      if (!std::isnan(value)) estimate.note(name, value);
    }
  }

 private:
  using Sums = std::array<Output, shared::kEventSums>;

  Sums add_walk(SurfaceMeasure measure) {
    step_.measure = measure;
    const Column surface_sums = program()->event_surface(step_);
    Sums sums{};
    for (std::size_t s = 0; s < sums.size(); ++s)
      sums[s] = program()->total({surface_sums.offset + s, 1});
    return sums;
  }

  [[nodiscard]] double ratio(const Sums& sums, Outputs outputs) const {
    // The masses add up to 1, so a smaller one is taken as rounding error. The variance sums of rho
    // are cubic in the mass.
    constexpr double kRounding = 1e-12;
    const double x_spread = outputs[sums[shared::kEventSpreadX]];
    const double y_spread = outputs[sums[shared::kEventSpreadY]];
    const double mass = outputs[sums[shared::kEventMass]];
    if (!(mass > kRounding && std::min(x_spread, y_spread) > kRounding * mass * mass * mass))
      return kUndefined;
    // Adding zero keeps a reflected 0 from printing as -0.
    return 0.0 + sign_ * weighted_ratio(outputs[sums[shared::kEventScore]],
                                        std::sqrt(x_spread * y_spread), 0);
  }

  [[nodiscard]] double statistic(Outputs outputs) const override { return ratio(sums_, outputs); }

  void describe(Estimate& estimate, const Observed& /*observed*/) const override {
    estimate.note("censoring", "general");
    estimate.note("surface", binned_ ? "in bins" : "exact");
  }

  double sign_;
  SurfaceMeasure measure_;
  bool binned_ = false;
  EventSurface step_;
  Sums sums_{};
};

EventSurfaceMeasure surface_of(const Sample& sample, TimePair pair, const Context& context) {
  const RightCensoredPair followed(sample, pair, context.window());
  return {followed.rows(sample), followed,
          context.options[kMeasure] == CENSTAU_MEASURE_TAU ? SurfaceMeasure::kTau
          : context.options[kRestricted]                   ? SurfaceMeasure::kRestrictedRho
                                                           : SurfaceMeasure::kRankedRho};
}

}  // namespace

std::size_t most_surface_bins(const Rows& rows) {
  constexpr std::size_t kFewestBins = 1024;
  return std::max(kFewestBins, static_cast<std::size_t>(2 * std::sqrt(rows.subject_count())));
}

std::unique_ptr<WeightedEstimator> make_event_surface(Rows rows, const RightCensoredPair& pair,
                                                      SurfaceMeasure measure) {
  return std::make_unique<EventSurfaceMeasure>(std::move(rows), pair, measure);
}

void estimate_dabrowska(const Batch& batch, const Context& context) {
  context.workers.for_each(batch.pairs.size(), [&](std::size_t p) {
    Estimate& estimate = *batch.estimates[p];
    const TimePair pair = batch.pairs[p];
    if (!check_ordered(estimate, batch.sample.times[pair.x], batch.sample.times[pair.y])) return;
    EventSurfaceMeasure surface = surface_of(batch.sample, pair, context);
    surface.estimate(estimate, context);
    if (estimate.measure == CENSTAU_MEASURE_RHO) surface.note_both_rhos(estimate, context);
  });
}

std::vector<double> replicate_dabrowska(const Sample& sample, TimePair pair,
                                        const Replicates& replicates, const Context& context) {
  return surface_of(sample, pair, context).resample(replicates, context);
}

}  // namespace censtau::core
