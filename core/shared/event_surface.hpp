// Dabrowska's joint survival surface of two event times, one row of it at a time, and sums over the
// table of its masses. They can be negative, and are kept.
#pragma once

#include "core/shared/surface.hpp"

namespace censtau::shared {

/// The surface after so many bins of each time.
struct SurfaceProbe {
  std::uint32_t x;
  std::uint32_t y;
};

/// The table's first and last rows and columns hold all that is below and beyond the window.
enum class SurfaceMeasure : std::uint32_t {
  kNone,
  kTau,
  kRankedRho,
  kRestrictedRho  // Without those rows and columns.
};

struct EventSurfaceView {
  SurfaceView cells;
  std::uint32_t x_below;  // How many bins are below the window.
  std::uint32_t y_below;
  SurfaceMeasure measure;
  const SurfaceProbe* probes;  // In order of x.
  std::uint32_t probe_count;
};

/// The first entries of the step's column. The probes follow, and then scratch. The measure is the
/// score over the geometric mean of the two spreads, which for tau are the usable pairs' weight.
enum EventSum : std::uint32_t { kEventScore, kEventSpreadX, kEventSpreadY, kEventMass, kEventSums };

CENSTAU_SHARED std::size_t event_surface_entries(std::uint32_t x_bins, std::uint32_t y_bins,
                                                 std::size_t probes) {
  return kEventSums + probes + 9 * (std::size_t{y_bins} + 2) + x_bins + 2;
}

/// What a walk carries from stage to stage, besides its column.
template <class Real>
struct EventProgress {
  Real at_risk{};
  Real nobody{};  // Less than this is what rounding leaves of an empty risk set.
  Real concordant{};
  Real discordant{};
  Real tied{};  // Twice over.
  Real total{};
  std::uint32_t probe = 0;
  std::uint32_t rows = 0;
};

template <class Real, class In, class Out>
class EventWalk {
 public:
  CENSTAU_SHARED EventWalk(const EventSurfaceView& view, In mass, In self, Out out)
      : view_(view), cells_(view.cells), mass_(mass), self_(self), out_(out) {}

  /// The start, each bin of x, and what lies beyond them.
  [[nodiscard]] CENSTAU_SHARED std::uint32_t stages() const { return cells_.x_bins + 2; }

  CENSTAU_SHARED void take(std::uint32_t stage) {
    if (stage == 0) return start();
    const std::uint32_t bin = stage - 1;
    for (; progress.probe < view_.probe_count && view_.probes[progress.probe].x == bin;
         ++progress.probe)
      out_[kEventSums + progress.probe] = out_[surface(view_.probes[progress.probe].y)];
    if (bin == view_.x_below) tally_outside(0, 2 * bin);
    if (bin == cells_.x_bins) return finish();
    leave(2 * bin);
    step_down(2 * bin + 1);
    if (bin >= view_.x_below) tally_row(2 * bin + 1);
    leave(2 * bin + 1);
  }

  EventProgress<Real> progress;

 private:
  CENSTAU_SHARED void finish() {
    for (std::uint32_t j = 0; j <= cells_.y_bins; ++j) out_[surface(j)] = Real{};
    tally_outside(2 * cells_.x_bins, 2 * cells_.x_bins + 1);
    view_.measure == SurfaceMeasure::kTau ? finish_tau() : finish_rho();
  }

  CENSTAU_SHARED std::size_t part(std::size_t which) const {
    return kEventSums + view_.probe_count + which * (std::size_t{cells_.y_bins} + 2);
  }
  /// By y's slot: those at risk in x, and those in this slot of x.
  CENSTAU_SHARED std::size_t waiting(std::size_t slot) const { return part(0) + slot; }
  CENSTAU_SHARED std::size_t leaving(std::size_t slot) const { return part(2) + slot; }
  /// After so many bins of y: this row of the surface, and the last one that was tallied.
  CENSTAU_SHARED std::size_t surface(std::size_t bins) const { return part(4) + bins; }
  CENSTAU_SHARED std::size_t earlier(std::size_t bins) const { return part(5) + bins; }
  /// By the table's column: this row's masses, the margin, and a sum that the measure needs.
  CENSTAU_SHARED std::size_t cell(std::size_t column) const { return part(6) + column; }
  CENSTAU_SHARED std::size_t y_margin(std::size_t column) const { return part(7) + column; }
  CENSTAU_SHARED std::size_t carried(std::size_t column) const { return part(8) + column; }
  CENSTAU_SHARED std::size_t x_margin(std::size_t row) const { return part(9) + row; }
  CENSTAU_SHARED std::uint32_t last_column() const { return cells_.y_bins - view_.y_below + 1; }

  CENSTAU_SHARED Real surviving(Real at_risk, Real events) const {
    return at_risk > progress.nobody ? (at_risk - events) / at_risk : Real{} + 1.0;
  }
  /// Some subjects' weights and squared weights.
  struct Subjects {
    Real weight{};
    Real squares{};
  };
  CENSTAU_SHARED void join(Subjects& some, std::uint32_t c) const {
    some.weight += mass_[c];
    some.squares += self_[c];
  }
  /// The mass of a typical one of them, where a weight of 1 has `unit`; `otherwise` if there is
  /// none.
  CENSTAU_SHARED Real one_of(Subjects some, Real unit, Real otherwise) const {
    return some.weight > progress.nobody ? unit * (some.squares / some.weight) : otherwise;
  }
  CENSTAU_SHARED Real unit_of(Real mass, Real weight) const {
    return weight > progress.nobody ? mass / weight : Real{};
  }
  /// Twice the weight of the pairs of different subjects within a mass.
  CENSTAU_SHARED Real pairs_within(Real mass, Real one) const {
    return mass > one ? mass * (mass - one) : Real{};
  }

  CENSTAU_SHARED void start() {
    for (std::size_t e = 0; e < x_margin(cells_.x_bins + 2); ++e) out_[e] = Real{};
    for (std::uint32_t c = 0; c < cells_.starts[2 * cells_.x_bins + 1]; ++c) {
      const std::uint32_t slot = cells_.y_slots[c];
      out_[waiting(slot)] += mass_[c];
      progress.at_risk += mass_[c];
      if (slot % 2 == 1) out_[cell(slot / 2)] += self_[c];
    }
    progress.nobody = progress.at_risk * 0x1p-40;
    Real r = progress.at_risk;
    Real curve = Real{} + 1.0;
    out_[surface(0)] = out_[earlier(0)] = curve;
    for (std::uint32_t j = 0; j < cells_.y_bins; ++j) {
      r -= out_[waiting(2 * j)];
      const Real events = out_[waiting(2 * j + 1)];
      const Real before = curve;
      curve *= surviving(r, events);
      out_[surface(j + 1)] = out_[earlier(j + 1)] = curve;
      r -= events;
      if (view_.measure != SurfaceMeasure::kTau || j < view_.y_below) continue;
      const Real unit = out_[carried(j - view_.y_below + 1)] = unit_of(before - curve, events);
      const Real one = out_[y_margin(j - view_.y_below + 1)] =
          one_of({events, out_[cell(j)]}, unit, Real{});
      progress.tied += pairs_within(before - curve, one);
    }
  }

  CENSTAU_SHARED void leave(std::uint32_t slot) {
    for (std::uint32_t c = cells_.starts[slot]; c < cells_.starts[slot + 1]; ++c) {
      out_[waiting(cells_.y_slots[c])] -= mass_[c];
      out_[leaving(cells_.y_slots[c])] = Real{};
      progress.at_risk -= mass_[c];
    }
  }

  /// At each event time of y, r subjects are at risk in both times: a with their x here, b with
  /// their y there, and c with both.
  CENSTAU_SHARED void step_down(std::uint32_t slot) {
    Real a{};
    std::uint32_t reached = 0;
    for (std::uint32_t c = cells_.starts[slot]; c < cells_.starts[slot + 1]; ++c) {
      a += out_[leaving(cells_.y_slots[c])] = mass_[c];
      reached = (cells_.y_slots[c] + 1) / 2;
    }
    Real r = progress.at_risk;
    Real change = surviving(r, a);
    out_[surface(0)] *= change;
    for (std::uint32_t j = 0; j < reached; ++j) {
      r -= out_[waiting(2 * j)];
      a -= out_[leaving(2 * j)];
      const Real b = out_[waiting(2 * j + 1)];
      const Real c = out_[leaving(2 * j + 1)];
      const Real larger = a > b ? a : b;
      change *= r - larger > progress.nobody ? r * ((r - a) - (b - c)) / ((r - a) * (r - b))
                                             : Real{} + 1.0;
      out_[surface(j + 1)] *= change;
      r -= b;
      a -= c;
    }
    for (std::uint32_t j = reached; j < cells_.y_bins; ++j) out_[surface(j + 1)] *= change;
  }

  /// Fills in the masses between the last row tallied and this one, and returns their sum.
  CENSTAU_SHARED Real difference() {
    const bool restricted = view_.measure == SurfaceMeasure::kRestrictedRho;
    const Real whole = out_[earlier(0)] - out_[surface(0)];
    out_[earlier(0)] = out_[surface(0)];
    Real later = whole;
    for (std::uint32_t j = view_.y_below; j <= cells_.y_bins; ++j) {
      const Real fall = j == 0 ? whole : out_[earlier(j)] - out_[surface(j)];
      out_[earlier(j)] = out_[surface(j)];
      out_[cell(j - view_.y_below)] = later - fall;
      later = fall;
    }
    const Real inside = (whole - out_[cell(0)]) - later;
    out_[cell(last_column())] = restricted ? Real{} : later;
    if (restricted) out_[cell(0)] = Real{};
    return restricted ? inside : whole;
  }

  /// The row of all that is below the window, or beyond it, which holds these slots of x.
  CENSTAU_SHARED void tally_outside(std::uint32_t first_slot, std::uint32_t end_slot) {
    if (view_.measure == SurfaceMeasure::kNone) return;
    const Real row = difference();
    if (view_.measure == SurfaceMeasure::kRankedRho) add_to_rho(row);
    if (view_.measure != SurfaceMeasure::kTau) return;
    add_to_tau();
    // Between rows `leaving` is free, and holds each event's weights and their squares.
    for (std::uint32_t c = cells_.starts[first_slot]; c < cells_.starts[end_slot]; ++c) {
      if (cells_.y_slots[c] % 2 == 0) continue;
      out_[leaving(cells_.y_slots[c])] += mass_[c];
      out_[leaving(cells_.y_slots[c] - 1)] += self_[c];
    }
    for (std::uint32_t j = view_.y_below, k = 1; j < cells_.y_bins; ++j, ++k) {
      const Subjects here{out_[leaving(2 * j + 1)], out_[leaving(2 * j)]};
      progress.tied -=
          pairs_within(out_[cell(k)], one_of(here, out_[carried(k)], out_[y_margin(k)]));
    }
    for (std::uint32_t slot = 0; slot < 2 * cells_.y_bins; ++slot) out_[leaving(slot)] = Real{};
  }

  CENSTAU_SHARED void tally_row(std::uint32_t slot) {
    if (view_.measure == SurfaceMeasure::kNone) return;
    const Real row = difference();
    if (view_.measure != SurfaceMeasure::kTau) return add_to_rho(row);
    add_to_tau();
    // Tied pairs count unless they are outside the window in y, or have been counted for y's tie.
    Subjects all;
    Subjects below;
    Subjects beyond;
    for (std::uint32_t c = cells_.starts[slot]; c < cells_.starts[slot + 1]; ++c) {
      const std::uint32_t y = cells_.y_slots[c];
      join(all, c);
      if (y < 2 * view_.y_below) join(below, c);
      if (y == 2 * cells_.y_bins) join(beyond, c);
      if (y % 2 == 0 || y < 2 * view_.y_below) continue;
      const Real both = out_[cell(y / 2 - view_.y_below + 1)];
      progress.tied -=
          pairs_within(both, one_of({mass_[c], self_[c]}, unit_of(both, mass_[c]), both));
    }
    const Real unit = unit_of(row, all.weight);
    const Real one = one_of(all, unit, row);
    progress.tied += pairs_within(row, one);
    progress.tied -= pairs_within(out_[cell(0)], one_of(below, unit, one)) +
                     pairs_within(out_[cell(last_column())], one_of(beyond, unit, one));
  }

  CENSTAU_SHARED void add_to_tau() {
    const Real all_later = out_[surface(0)];
    Real earlier_in_y{};
    Real concordant{};
    Real discordant{};
    for (std::uint32_t k = 0; k < last_column(); ++k) {
      const Real later_in_y = out_[surface(view_.y_below + k)];
      concordant += out_[cell(k)] * later_in_y;
      discordant += out_[cell(k)] * earlier_in_y;
      earlier_in_y = all_later - later_in_y;
    }
    progress.concordant += concordant;
    progress.discordant += discordant + out_[cell(last_column())] * earlier_in_y;
  }

  CENSTAU_SHARED void finish_tau() {
    out_[kEventScore] = progress.concordant - progress.discordant;
    out_[kEventSpreadX] = out_[kEventSpreadY] =
        (progress.concordant + progress.discordant) +
        (progress.tied > Real{} ? progress.tied * 0.5 : Real{});
    out_[kEventMass] = Real{} + 1.0;
  }

  /// A row's score is the mass before it less that after it, which is `rank` less the total.
  CENSTAU_SHARED void add_to_rho(Real row) {
    const Real rank = (progress.total + progress.total) + row;
    for (std::uint32_t k = 0; k <= last_column(); ++k) {
      out_[y_margin(k)] += out_[cell(k)];
      out_[carried(k)] += out_[cell(k)] * rank;
    }
    out_[x_margin(progress.rows++)] = row;
    progress.total += row;
  }

  /// Where negative masses leave the scores no variance, they are taken as 0 for this alone.
  CENSTAU_SHARED Real spread(std::size_t margin, std::uint32_t count) const {
    Real before{};
    Real plain{};
    Real positive{};
    Real positive_total{};
    for (std::uint32_t k = 0; k < count; ++k) {
      const Real mass = out_[margin + k];
      const Real score = ((before + before) + mass) - progress.total;
      const Real square = mass * (score * score);
      plain += square;
      positive += mass > Real{} ? square : Real{};
      positive_total += mass > Real{} ? mass : Real{};
      before += mass;
    }
    const Real mended =
        positive_total > Real{} ? positive * progress.total / positive_total : Real{};
    return plain > Real{} ? plain : mended;
  }

  CENSTAU_SHARED void finish_rho() {
    Real before{};
    for (std::uint32_t k = 0; k <= last_column(); ++k) {
      const Real mass = out_[y_margin(k)];
      out_[kEventScore] += (((before + before) + mass) - progress.total) *
                           (out_[carried(k)] - progress.total * mass);
      before += mass;
    }
    out_[kEventSpreadX] = spread(x_margin(0), progress.rows);
    out_[kEventSpreadY] = spread(y_margin(0), last_column() + 1);
    out_[kEventMass] = progress.total;
  }

  EventSurfaceView view_;
  SurfaceView cells_;
  In mass_;
  In self_;
  Out out_;
};

/// `self` holds each cell's sum of squared weights.
template <class Real, class In, class Out>
CENSTAU_SHARED void walk_event_surface(const EventSurfaceView& view, In mass, In self, Out out) {
  EventWalk<Real, In, Out> walk(view, mass, self, out);
  for (std::uint32_t stage = 0; stage < walk.stages(); ++stage) walk.take(stage);
}

}  // namespace censtau::shared
