#include "core/estimators/weighting/joint_survival.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/estimators/weighting/dabrowska.hpp"
#include "core/estimators/weighting/surface_cells.hpp"
#include "core/inference/intervals.hpp"
#include "core/support/memory.hpp"

namespace censtau::core {
namespace {

using TimePoint = std::array<double, 2>;

/// For each point, the even rank of the first value above it.
std::vector<std::uint32_t> cuts_at(const FollowedPair& pair, std::size_t axis,
                                   std::span<const TimePoint> points) {
  std::map<double, std::uint32_t> cuts;
  for (const TimePoint& point : points) cuts[point[axis]] = 0;
  for (std::size_t i = 0; i < pair.times[axis].size(); ++i) {
    if (const auto next = cuts.lower_bound(pair.times[axis].left()[i]); next != cuts.end())
      next->second = std::max(next->second, (pair.ranks_of(axis)[i].low | 1) + 1);
  }
  std::uint32_t highest = 0;
  for (auto& [value, cut] : cuts) cut = highest = std::max(highest, cut);
  std::vector<std::uint32_t> found;
  for (const TimePoint& point : points) found.push_back(cuts[point[axis]]);
  return found;
}

double share(double part, double whole) {
  return whole > 1e-12 ? std::clamp(part / whole, 0.0, 1.0) : kUndefined;
}

constexpr std::array<SurvivalQuantity, 5> kQuantities{
    {{"survival", [](Survival s) { return s.both; }},
     {"y_after_x_by", [](Survival s) { return share(s.y - s.both, 1 - s.x); }},
     {"y_after_x_after", [](Survival s) { return share(s.both, s.x); }},
     {"x_after_y_by", [](Survival s) { return share(s.x - s.both, 1 - s.y); }},
     {"x_after_y_after", [](Survival s) { return share(s.both, s.y); }}}};

class ProbedSurface {
 public:
  ProbedSurface(const Sample& sample, const FollowedPair& pair, std::span<const TimePoint> points)
      : rows_(pair.rows(sample)), program_(rows_.unit_count, largest_unit(rows_)) {
    std::vector<SurfaceAxis> axes;
    bins_.resize(points.size());
    for (const std::size_t axis : {0, 1}) {
      const std::vector<std::uint32_t> cuts = cuts_at(pair, axis, points);
      std::vector<std::uint32_t> ascending = cuts;
      std::ranges::sort(ascending);
      axes.emplace_back(rows_, ranks_within(axis == 0 ? rows_.x : rows_.y, {}),
                        most_surface_bins(rows_), ascending);
      for (std::size_t p = 0; p < points.size(); ++p)
        bins_[p][axis] = axes[axis].bins_before(cuts[p]);
    }
    binned = axes[0].binned || axes[1].binned;
    for (const auto& [x, y] : bins_) places_.insert({{{x, y}, 0}, {{x, 0}, 0}, {{0, y}, 0}});
    RowProgram on_rows(program_, rows_);
    SurfaceCells cells = gather_cells(on_rows, axes[0], axes[1]);
    EventSurface step{cells.mass, cells.self_mass, std::move(cells.plan)};
    for (auto& [probe, place] : places_) {
      place = step.probes.size();
      step.probes.push_back({probe[0], probe[1]});
    }
    probes_ = {program_.event_surface(std::move(step)).offset + shared::kEventSums, places_.size()};
    program_.total(probes_);
  }

  /// Each replicate's probes, one replicate after another.
  std::vector<double> run(const Replicates& replicates, const Context& context) {
    require_memory(static_cast<double>(replicates.count * probes_.size * sizeof(double)),
                   fmt::format("{} replicates at {} points", replicates.count, bins_.size()));
    std::vector<double> values(replicates.count * probes_.size);
    program_.on_host(probes_, 0, [&](std::span<const double> own, std::uint64_t number, auto) {
      std::ranges::copy(own, &values[(number - replicates.number(0)) * probes_.size]);
    });
    std::vector<double> unused(replicates.count);
    context.backend.run(program_, replicates, unused, context.ticks(replicates.count));
    program_.drop_steps(1);
    return values;
  }

  [[nodiscard]] std::vector<Survival> at(std::size_t point, std::span<const double> values) const {
    const auto [x, y] = bins_[point];
    const std::array place{places_.at({x, y}), places_.at({x, 0}), places_.at({0, y})};
    std::vector<Survival> found;
    for (; !values.empty(); values = values.subspan(probes_.size))
      found.push_back({values[place[0]], values[place[1]], values[place[2]]});
    return found;
  }

  bool binned = false;

 private:
  using Bins = std::array<std::uint32_t, 2>;

  Rows rows_;
  Program program_;
  std::vector<Bins> bins_;  // By point.
  std::map<Bins, std::size_t> places_;
  Column probes_;
};

}  // namespace

std::span<const SurvivalQuantity> survival_quantities() { return kQuantities; }

Frame joint_survival(const Sample& sample, TimePair pair, std::span<const TimePoint> points,
                     const Context& context) {
  ProbedSurface surface(sample, FollowedPair(sample, pair, {}), points);
  const std::vector<double> observed = surface.run({}, context.without_progress(context.options));
  const bool banded = context.options[kSe] == CENSTAU_SE_BOOTSTRAP;
  const std::vector<double> resampled =
      banded ? surface.run(context.bootstrap(), context) : std::vector<double>();
  Frame frame;
  std::size_t incomplete = 0;
  for (std::size_t p = 0; p < points.size(); ++p) {
    const Survival own = surface.at(p, observed).front();
    const std::vector<Survival> replicates = surface.at(p, resampled);
    frame.add(
        {{"x", points[p][0]}, {"y", points[p][1]}, {"survival_x", own.x}, {"survival_y", own.y}});
    bool whole = true;
    for (const auto& [name, quantity] : kQuantities) {
      Estimate band;
      band.level = context.options[kLevel];
      band.value = quantity(own);
      if (banded && !std::isnan(band.value)) {
        apply_bootstrap(band, context, [&, of = quantity](const Replicates&) {
          std::vector<double> values(replicates.size());
          std::ranges::transform(replicates, values.begin(), of);
          return values;
        });
      }
      whole = whole && !std::isnan(banded ? band.ci_low : band.value);
      const std::string stem = name;
      frame.add({{stem, band.value},
                 {stem + "_se", band.se},
                 {stem + "_low", band.ci_low},
                 {stem + "_high", band.ci_high}});
    }
    incomplete += whole ? 0 : 1;
  }
  if (incomplete > 0) {
    frame.warn("no_support", {"at {} of {} points a value or its band is missing, since nobody, or "
                              "everybody, has had the event by then",
                              incomplete, points.size()});
  }
  frame.note("surface", surface.binned ? "in bins" : "exact");
  return frame;
}

}  // namespace censtau::core
