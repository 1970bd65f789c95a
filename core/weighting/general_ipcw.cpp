#include "core/weighting/general_ipcw.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/data/key_sort.hpp"
#include "core/weighting/censoring_weights.hpp"
#include "core/weighting/follow_up.hpp"

namespace censtau::core {
namespace {

/// One time's rows on the surface. Past some number of event times, neighbouring ones share a bin,
/// which keeps the surface's cost linear in the subjects. Pairs in one bin then score 0, but they
/// are few and hardly associated, so the error falls as the square of the number of bins.
struct SurfaceAxis {
  SurfaceAxis(const Rows& rows, std::span<const std::uint32_t> ranks) : slots(ranks.size()) {
    constexpr std::size_t kFewestBins = 256;
    const std::size_t most_bins =
        std::max(kFewestBins, static_cast<std::size_t>(4 * std::sqrt(rows.subjects.size())));
    // By half the rank, the events at each time.
    std::vector<std::uint32_t> events(*std::max_element(ranks.begin(), ranks.end()) / 2 + 1);
    for (std::size_t r = 0; r < ranks.size(); ++r)
      events[ranks[r] / 2] += is_event(ranks[r]) ? rows.starts[r + 1] - rows.starts[r] : 0;
    const std::size_t total = std::accumulate(events.begin(), events.end(), std::size_t{0});
    const bool binned = events.size() - std::ranges::count(events, 0U) > most_bins;

    std::vector<std::uint32_t> bin_at(events.size());
    std::vector<std::size_t> edges;  // The events before each bin.
    std::size_t before = 0;
    for (std::size_t v = 0, last_label = SIZE_MAX; v < events.size(); before += events[v++]) {
      const std::size_t label = binned ? (2 * before + events[v]) * most_bins / (2 * total) : v;
      if (events[v] > 0 && label != std::exchange(last_label, label)) edges.push_back(before);
      bin_at[v] = static_cast<std::uint32_t>(edges.size());
    }
    bins = static_cast<std::uint32_t>(edges.size());
    edges.push_back(total);

    // A censoring inside a bin goes to its nearer edge, as in an actuarial table.
    std::inclusive_scan(events.begin(), events.end(), events.begin());
    for (std::size_t r = 0; r < ranks.size(); ++r) {
      const std::uint32_t begun = bin_at[ranks[r] / 2];
      const bool early =
          begun > 0 && 2 * std::size_t{events[ranks[r] / 2]} < edges[begun - 1] + edges[begun];
      slots[r] = 2 * begun - (is_event(ranks[r]) ? 1 : early ? 2 : 0);
    }
  }

  std::vector<std::uint32_t> slots;
  std::uint32_t bins = 0;
};

class GeneralIpcw final : public WeightedEstimator {
 public:
  GeneralIpcw(Rows made, std::array<bool, 2> turned)
      : WeightedEstimator(std::move(made)), sign_(turned[0] == turned[1] ? 1 : -1) {
    tolerable_mass_ = thresholds::kTolerableUnseenMass;
    std::vector<SurfaceAxis> axes;
    for (const auto* time : {&rows().x, &rows().y}) {
      std::vector<std::uint32_t> ranks(time->size());
      std::ranges::transform(*time, ranks.begin(), &shared::Rank::low);
      watch(CensoringWeights(program(), ranks).weigh(program().mass()), ranks, turned[axes.size()]);
      axes.emplace_back(rows(), ranks);
    }
    const Column sums = add_surface(axes[0], axes[1]);
    for (std::size_t s = 0; s < sums_.size(); ++s)
      sums_[s] = program()->total({sums.offset + s, 1});
  }

 private:
  Column add_surface(const SurfaceAxis& x, const SurfaceAxis& y) {
    const SortedItems sorted = sort_by_key(rows().size(), [&](std::uint32_t r) {
      return std::uint64_t{x.slots[r]} * (2 * y.bins + 1) + y.slots[r];
    });
    SurfacePlan plan{{}, {}, x.bins, y.bins};
    std::vector<std::uint32_t> starts;
    std::vector<std::uint32_t> index(sorted.size());
    for (std::uint32_t p = 0; p < index.size(); ++p) {
      index[p] = sorted.item(p);
      if (sorted.repeats(p)) continue;
      plan.starts.resize(x.slots[index[p]] + 1, static_cast<std::uint32_t>(starts.size()));
      plan.y_slots.push_back(y.slots[index[p]]);
      starts.push_back(p);
    }
    plan.starts.resize(2 * x.bins + 2, static_cast<std::uint32_t>(starts.size()));
    starts.push_back(static_cast<std::uint32_t>(index.size()));
    const Column mass = program()->gather(program().mass(), starts, index);
    const Column self_mass =
        rows().weights.empty() ? mass : program()->gather(program().self_mass(), starts, index);
    return program()->surface(mass, self_mass, std::move(plan));
  }

  [[nodiscard]] double statistic(Outputs outputs) const override {
    const double usable = outputs[sums_[shared::kSurfaceUsable]];
    // Adding zero keeps a turned 0 from printing as -0.
    return 0.0 + sign_ * weighted_ratio(outputs[sums_[shared::kSurfaceScore]],
                                        usable - outputs[sums_[shared::kSurfaceSelf]],
                                        1e-11 * usable);
  }

  void describe(Estimate& estimate, Outputs /*outputs*/) const override {
    estimate.note("censoring", "general");
  }

  double sign_;
  std::array<Output, shared::kSurfaceSums> sums_{};
};

}  // namespace

std::unique_ptr<WeightedEstimator> make_general_ipcw(Rows rows, std::array<bool, 2> turned) {
  return std::make_unique<GeneralIpcw>(std::move(rows), turned);
}

}  // namespace censtau::core
