#include "core/estimators/weighting/surface_cells.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/data/key_sort.hpp"

namespace censtau::core {

SurfaceAxis::SurfaceAxis(const Rows& rows, std::span<const std::uint32_t> ranks,
                         std::size_t most_bins, std::span<const std::uint32_t> cuts)
    : slots(ranks.size()) {
  // This counts the events at each distinct time, indexed by rank / 2.
  std::vector<std::uint32_t> events(*std::max_element(ranks.begin(), ranks.end()) / 2 + 1);
  for (std::size_t r = 0; r < ranks.size(); ++r)
    events[ranks[r] / 2] +=
        is_event(ranks[r]) ? static_cast<std::uint32_t>(rows.subjects_in(r)) : 0;
  const std::size_t total = std::accumulate(events.begin(), events.end(), std::size_t{0});
  binned = events.size() - std::ranges::count(events, 0U) > most_bins;

  bins_begun_.resize(events.size());
  std::vector<std::size_t> edges;  // The number of events before each bin.
  std::size_t events_before = 0;
  for (std::size_t v = 0, last_label = SIZE_MAX; v < events.size(); events_before += events[v++]) {
    for (; !cuts.empty() && cuts.front() / 2 <= v; cuts = cuts.subspan(1)) last_label = SIZE_MAX;
    // A time is binned by its events' mid-rank, so the bins hold about equally many events.
    const std::size_t label =
        binned ? (2 * events_before + events[v]) * most_bins / (2 * total) : v;
    if (events[v] > 0 && label != std::exchange(last_label, label)) edges.push_back(events_before);
    bins_begun_[v] = static_cast<std::uint32_t>(edges.size());
  }
  bins = static_cast<std::uint32_t>(edges.size());
  edges.push_back(total);

  // A censoring inside a bin goes to its nearer edge, as in an actuarial table.
  std::inclusive_scan(events.begin(), events.end(), events.begin());
  for (std::size_t r = 0; r < ranks.size(); ++r) {
    const std::uint32_t begun = bins_begun_[ranks[r] / 2];
    const bool early =
        begun > 0 && 2 * std::size_t{events[ranks[r] / 2]} < edges[begun - 1] + edges[begun];
    slots[r] = 2 * begun - (is_event(ranks[r]) ? 1 : early ? 2 : 0);
  }
}

std::vector<std::uint32_t> ranks_within(std::span<const shared::Rank> ranks, RankedWindow window) {
  std::vector<std::uint32_t> cut(ranks.size());
  for (std::size_t r = 0; r < cut.size(); ++r) cut[r] = window.end_follow_up(ranks[r].low);
  return cut;
}

SurfaceCells gather_cells(RowProgram& program, const SurfaceAxis& x, const SurfaceAxis& y) {
  const Rows& rows = program.rows();
  const SortedItems sorted = sort_by_key(rows.size(), [&](std::uint32_t r) {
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
  const Column mass = program->gather(program.mass(), starts, index);
  const Column self_mass =
      rows.weights.empty() ? mass : program->gather(program.self_mass(), starts, index);
  return {mass, self_mass, std::move(plan)};
}

}  // namespace censtau::core
