#include "core/estimators/influence/pair_adjoints.hpp"

#include <algorithm>
#include <vector>

#include "core/data/key_sort.hpp"
#include "core/support/prefix_sums.hpp"

namespace censtau::core {
namespace {

/// The column's entry for each of a plan's sources or targets. They are gathered before the tree is
/// walked, so that the cache misses overlap.
template <class Member>
Buffer<double> gather_members(const std::vector<Member>& members, std::span<const double> column) {
  Buffer<double> values(members.size());
  for (std::size_t m = 0; m < members.size(); ++m) values[m] = column[members[m].row];
  return values;
}

/// For each target, the mass of the sources that it pairs with. A sweep's sum is bilinear, so this
/// is its derivative with respect to that target's mass.
Buffer<double> paired_sources(const SweepPlan& plan, std::span<const double> source) {
  const Buffer<double> mass = gather_members(plan.sources, source);
  PrefixSums tree(plan.slots);
  Buffer<double> paired(plan.targets.size());
  for (std::size_t t = 0, s = 0; t < paired.size(); ++t) {
    for (; s < plan.targets[t].sources; ++s) {
      tree.prefetch(plan.sources[std::min(s + kFetchAhead, mass.size() - 1)].slot);
      tree.add(plan.sources[s].slot, mass[s]);
    }
    tree.prefetch(plan.targets[std::min(t + kFetchAhead, paired.size() - 1)].slots);
    paired[t] = tree.below(plan.targets[t].slots);
  }
  return paired;
}

/// For each source, the mass of the targets that it pairs with. This is the same sweep run from its
/// other end, with the slots reversed.
Buffer<double> paired_targets(const SweepPlan& plan, std::span<const double> target) {
  const Buffer<double> mass = gather_members(plan.targets, target);
  PrefixSums tree(plan.slots);
  Buffer<double> paired(plan.sources.size());
  for (std::size_t s = paired.size(), t = mass.size(); s-- > 0;) {
    for (; t > 0 && plan.targets[t - 1].sources > s; --t) {
      tree.prefetch(plan.slots - plan.targets[t - std::min(t, kFetchAhead)].slots);
      tree.add(plan.slots - plan.targets[t - 1].slots, mass[t - 1]);
    }
    tree.prefetch(plan.slots - plan.sources[s - std::min(s, kFetchAhead)].slot);
    paired[s] = tree.below(plan.slots - plan.sources[s].slot);
  }
  return paired;
}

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

void add_adjoints(std::span<const SweepAdjoint> sweeps, const AdjointColumns& columns,
                  Workers& workers) {
  std::vector<Buffer<double>> paired(2 * sweeps.size());
  workers.for_each(paired.size(), [&](std::size_t task) {
    const Sweep& step = *sweeps[task / 2].step;
    paired[task] = task % 2 == 0 ? paired_sources(step.plan, columns.values(step.source))
                                 : paired_targets(step.plan, columns.values(step.target));
  });
  for (std::size_t s = 0; s < sweeps.size(); ++s) {
    const auto& [step, adjoint] = sweeps[s];
    scatter_members(step->plan.targets, paired[2 * s], adjoint, columns.adjoints(step->target));
    scatter_members(step->plan.sources, paired[2 * s + 1], adjoint, columns.adjoints(step->source));
  }
}

void add_adjoints(const GapSums& step, const AdjointColumns& columns, Workers& workers) {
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
      workers.poll();
    }
  });
  for (const GapAdjoints& part : parts) {
    scatter_members(step.plan.partners, part.d_partner_mass, 1, columns.adjoints(step.mass));
    for (std::size_t e = 0; e < part.d_curve.size(); ++e)
      columns.adjoints(step.curve)[e] += part.d_curve[e];
  }
}

}  // namespace censtau::core
