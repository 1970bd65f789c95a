#include "core/estimators/influence/pair_adjoints.hpp"

#include <algorithm>
#include <vector>

#include "core/data/key_sort.hpp"
#include "core/support/prefix_sums.hpp"

namespace censtau::core {
namespace {

template <class Member>
void scatter_members(const std::vector<Member>& members, const Buffer<double>& paired,
                     double adjoint, std::span<double> adjoints) {
  for (std::size_t m = 0; m < members.size(); ++m) adjoints[members[m].row] += adjoint * paired[m];
}

/// The adjoints of the partners' masses and of the censoring curve, from a subset of the gaps. Each
/// term of a gap's sums is mass[j] * curve(first[j] + gap).
class GapAdjoints {
 public:
  GapAdjoints(const GapSums& step, const AdjointColumns& columns)
      : d_partner_mass(step.plan.partners.size(), 0.0),
        d_curve(step.curve.size, 0.0),
        plan_(step.plan),
        mass_(columns.values(step.mass)),
        curve_(columns.values(step.curve)),
        d_sums_(columns.adjoints(step.out)) {}

  void add(std::size_t first_gap, std::size_t end_gap) {
    cursors_.clear();
    for (std::uint32_t p = 0, entry = 0; p < plan_.partners.size(); ++p) {
      const shared::GapPartner partner = plan_.partners[p];
      while (plan_.steps[entry] < partner.first + plan_.gaps[first_gap]) ++entry;
      if (partner.shorter_gaps > first_gap)
        cursors_.push_back({partner.first, mass_[partner.row], 0, entry, p});
    }
    for (std::size_t gap = first_gap; gap < end_gap; ++gap) add_gap(gap);
    for (const Cursor& cursor : cursors_) d_partner_mass[cursor.position] += cursor.adjoint;
  }

  Buffer<double> d_partner_mass;
  Buffer<double> d_curve;

 private:
  /// A partner, with the entry of the curve that it has reached. The gaps ascend, so that entry
  /// only moves forward.
  struct Cursor {
    double first;
    double mass;
    double adjoint;
    std::uint32_t entry;
    std::uint32_t position;
  };

  // A partner is in the running sum at every stop after it, so its term's adjoint is the sum of
  // those stops' adjoints.
  void add_gap(std::size_t gap) {
    const auto before = [&](std::uint32_t position) {
      return std::ranges::lower_bound(cursors_, position, {}, &Cursor::position);
    };
    const double shift = plan_.gaps[gap];
    const double* steps = plan_.steps.data();
    double adjoint = 0;
    for (std::uint32_t s = plan_.stop_starts[gap + 1]; s-- > plan_.stop_starts[gap];) {
      adjoint += d_sums_[plan_.stops[s].slot];
      const auto begin = before(s > plan_.stop_starts[gap] ? plan_.stops[s - 1].position : 0);
      for (Cursor& cursor : std::span(begin, before(plan_.stops[s].position))) {
        if (plan_.partners[cursor.position].shorter_gaps <= gap) continue;
        const double time = cursor.first + shift;
        // The next gap passes few steps, and a branch on each would mostly be mispredicted.
        std::uint32_t entry = cursor.entry;
        entry += static_cast<std::uint32_t>(steps[entry] < time) +
                 static_cast<std::uint32_t>(steps[entry + 1] < time);
        while (steps[entry] < time) ++entry;
        cursor.entry = entry;
        cursor.adjoint += adjoint * curve_[entry];
        d_curve[entry] += adjoint * cursor.mass;
      }
    }
  }

  const GapPlan& plan_;
  std::span<const double> mass_;
  std::span<const double> curve_;
  std::span<const double> d_sums_;
  std::vector<Cursor> cursors_;
};

}  // namespace

// The terms are rounded as in shared::sweep_targets, so that every addition is exact.
double sweep_forwards(const Sweep& step, const Observed& observed, SweepSlopes& slopes) {
  const std::span sources(step.plan.sources);
  const std::span targets(step.plan.targets);
  const std::span source_mass = observed[step.source];
  const std::span target_mass = observed[step.target];
  const double source_total = observed.outputs[step.source_total];
  const double bound = source_total * observed.outputs[step.target_total];
  PrefixSums tree(step.plan.slots);
  slopes.of_targets.resize(targets.size());
  double sum = 0;
  for (std::size_t t = 0, s = 0; t < targets.size(); ++t) {
    for (; s < targets[t].sources; ++s) {
      const shared::SweepSource& later = sources[std::min(s + kFetchAhead, sources.size() - 1)];
      tree.prefetch(later.slot);
      __builtin_prefetch(&source_mass[later.row]);
      tree.add(sources[s].slot, shared::snap(source_mass[sources[s].row], source_total));
    }
    tree.prefetch(targets[std::min(t + kFetchAhead, targets.size() - 1)].slots);
    slopes.of_targets[t] = tree.below(targets[t].slots);
  }
  // The targets' masses are read apart from the tree, so that their cache misses overlap.
  for (std::size_t t = 0; t < targets.size(); ++t)
    sum += shared::snap(target_mass[targets[t].row] * slopes.of_targets[t], bound);
  return sum;
}

// This is the same sweep run from its other end, with the slots reversed.
void sweep_backwards(const Sweep& step, const Observed& observed, SweepSlopes& slopes) {
  const std::span sources(step.plan.sources);
  const std::span targets(step.plan.targets);
  const std::span target_mass = observed[step.target];
  const std::size_t slots = step.plan.slots;
  PrefixSums tree(slots);
  slopes.of_sources.resize(sources.size());
  for (std::size_t s = sources.size(), t = targets.size(); s-- > 0;) {
    for (; t > 0 && targets[t - 1].sources > s; --t) {
      const shared::SweepTarget& later = targets[t - std::min(t, kFetchAhead)];
      tree.prefetch(slots - later.slots);
      __builtin_prefetch(&target_mass[later.row]);
      tree.add(slots - targets[t - 1].slots, target_mass[targets[t - 1].row]);
    }
    tree.prefetch(slots - sources[s - std::min(s, kFetchAhead)].slot);
    slopes.of_sources[s] = tree.below(slots - sources[s].slot);
  }
}

void add_adjoints(const Sweep& step, const SweepSlopes& slopes, double adjoint,
                  const AdjointColumns& columns) {
  scatter_members(step.plan.targets, slopes.of_targets, adjoint, columns.adjoints(step.target));
  scatter_members(step.plan.sources, slopes.of_sources, adjoint, columns.adjoints(step.source));
}

void add_adjoints(const GapSums& step, const AdjointColumns& columns, Workers& workers,
                  const Progress& progress) {
  // The division into parts does not depend on the number of threads, and so neither does the
  // rounding.
  constexpr std::size_t kGapsInTile = 128;
  constexpr std::size_t kMostParts = 32;
  const std::size_t gaps = step.plan.gaps.size();
  const std::size_t count = std::min(kMostParts, (gaps + kGapsInTile - 1) / kGapsInTile);
  std::vector<GapAdjoints> parts(count, GapAdjoints(step, columns));
  workers.for_each(count, [&](std::size_t part) {
    for (std::size_t first = part * kGapsInTile; first < gaps; first += count * kGapsInTile) {
      parts[part].add(first, std::min(first + kGapsInTile, gaps));
      progress(fraction_of_work(step.plan, first, first + kGapsInTile));
    }
  });
  for (const GapAdjoints& part : parts) {
    scatter_members(step.plan.partners, part.d_partner_mass, 1, columns.adjoints(step.mass));
    for (std::size_t e = 0; e < part.d_curve.size(); ++e)
      columns.adjoints(step.curve)[e] += part.d_curve[e];
  }
}

}  // namespace censtau::core
