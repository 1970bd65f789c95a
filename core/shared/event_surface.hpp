// Dabrowska's (1988) estimate of the joint survival of two event times, and tau or rho of its
// masses:
//
//   S(x, y) = Sx(x) Sy(y) prod over s <= x, t <= y of r (r - a - b + c) / ((r - a) (r - b)).
//
// Sx and Sy are the Kaplan-Meier curves. At the event times s and t, r subjects are at risk in both
// times: a with their x at s, b with their y at t, and c with both. Each row S(x, .) is the
// previous one times a running product, so only one is held at a time. The masses are the second
// differences of S. They can be negative, and are kept.
//
// tests/reference/windows.py has the plain definition.
#pragma once

#include "core/shared/surface.hpp"

namespace censtau::shared {

/// Asks for S after this many bins of each time.
struct SurfaceProbe {
  std::uint32_t x;
  std::uint32_t y;
};

/// The table's first and last rows and columns hold all that is below and beyond the window.
enum class SurfaceMeasure : std::uint32_t {
  kNone,
  kTau,
  kRankedRho,
  kRestrictedRho  // This leaves out those rows and columns.
};

struct EventSurfaceView {
  SurfaceView cells;
  std::uint32_t x_below;  // How many bins are below the window.
  std::uint32_t y_below;
  SurfaceMeasure measure;
  const SurfaceProbe* probes;  // They are in order of x.
  std::uint32_t probe_count;
};

/// The first entries of the step's column. The probes follow, and then the scratch arrays. The
/// measure is score / sqrt(spread_x spread_y). For rho these are the covariance and variances of
/// the rank scores; for tau, each spread is the usable pairs' weight.
enum EventSum : std::uint32_t { kEventScore, kEventSpreadX, kEventSpreadY, kEventMass, kEventSums };

CENSTAU_SHARED std::size_t event_surface_entries(std::uint32_t x_bins, std::uint32_t y_bins,
                                                 std::size_t probes) {
  return kEventSums + probes + 9 * (std::size_t{y_bins} + 2) + x_bins + 2;
}

/// What a walk carries from stage to stage, besides its column.
template <class Real>
struct EventProgress {
  Real at_risk{};
  /// A risk set that weighs less than this is empty but for rounding.
  Real risk_set_epsilon{};
  Real concordant{};
  Real discordant{};
  /// Twice the weight of the tied pairs.
  Real tied{};
  Real total{};
  std::uint32_t probe = 0;
  std::uint32_t rows = 0;
};

template <class Real, class In, class Out>
class EventWalk {
 public:
  CENSTAU_SHARED EventWalk(const EventSurfaceView& view, In mass, In squared_mass, Out column)
      : view_(view),
        cells_(view.cells),
        mass_(mass),
        squared_mass_(squared_mass),
        column_(column) {}

  /// The stages are the start, each bin of x, and what lies beyond the bins.
  [[nodiscard]] CENSTAU_SHARED std::uint32_t stages() const { return cells_.x_bins + 2; }

  CENSTAU_SHARED void take(std::uint32_t stage) {
    if (stage == 0) return start();
    const std::uint32_t bin = stage - 1;
    for (; progress.probe < view_.probe_count && view_.probes[progress.probe].x == bin;
         ++progress.probe)
      column_[kEventSums + progress.probe] = column_[surface(view_.probes[progress.probe].y)];
    if (bin == view_.x_below) tally_outside(0, 2 * bin);
    if (bin == cells_.x_bins) return finish();
    remove_from_risk_sets(2 * bin);
    advance_surface(2 * bin + 1);
    if (bin >= view_.x_below) tally_row(2 * bin + 1);
    remove_from_risk_sets(2 * bin + 1);
  }

  EventProgress<Real> progress;

 private:
  CENSTAU_SHARED void finish() {
    for (std::uint32_t j = 0; j <= cells_.y_bins; ++j) column_[surface(j)] = Real{};
    tally_outside(2 * cells_.x_bins, 2 * cells_.x_bins + 1);
    view_.measure == SurfaceMeasure::kTau ? finish_tau() : finish_rho();
  }

  /// Returns where a scratch array begins in the column. The functions below name the arrays.
  CENSTAU_SHARED std::size_t part(std::size_t which) const {
    return kEventSums + view_.probe_count + which * (std::size_t{cells_.y_bins} + 2);
  }
  /// By y's slot, these are the weight still at risk in x, and the weight in the current slot of x.
  CENSTAU_SHARED std::size_t at_risk_by_y(std::size_t slot) const { return part(0) + slot; }
  CENSTAU_SHARED std::size_t exits_by_y(std::size_t slot) const { return part(2) + slot; }
  /// By the number of y's bins passed, these are the current row of S, and the last row tallied.
  CENSTAU_SHARED std::size_t surface(std::size_t bins) const { return part(4) + bins; }
  CENSTAU_SHARED std::size_t tallied_surface(std::size_t bins) const { return part(5) + bins; }
  /// By the table's column, these are the current row's masses, and for rho y's margin and the sum
  /// of the masses times x's ranks. Tau uses the latter two arrays under the next two names.
  CENSTAU_SHARED std::size_t cell(std::size_t column) const { return part(6) + column; }
  CENSTAU_SHARED std::size_t y_margin(std::size_t column) const { return part(7) + column; }
  CENSTAU_SHARED std::size_t rank_sum(std::size_t column) const { return part(8) + column; }
  /// By the table's column, these are a typical subject's Kaplan-Meier mass in y, and the mass for
  /// a unit of weight.
  CENSTAU_SHARED std::size_t y_subject_mass(std::size_t column) const { return y_margin(column); }
  CENSTAU_SHARED std::size_t y_unit_mass(std::size_t column) const { return rank_sum(column); }
  CENSTAU_SHARED std::size_t x_margin(std::size_t row) const { return part(9) + row; }
  CENSTAU_SHARED std::uint32_t last_column() const { return cells_.y_bins - view_.y_below + 1; }

  /// Returns the Kaplan-Meier factor 1 - events / at_risk, or 1 for an empty risk set.
  CENSTAU_SHARED Real km_factor(Real at_risk, Real events) const {
    return at_risk > progress.risk_set_epsilon ? (at_risk - events) / at_risk : Real{} + 1.0;
  }
  /// The sums of some subjects' weights and squared weights.
  struct Subjects {
    Real weight{};
    Real squares{};
  };
  CENSTAU_SHARED void join(Subjects& subjects, std::uint32_t c) const {
    subjects.weight += mass_[c];
    subjects.squares += squared_mass_[c];
  }
  /// Returns the weighted mean of the subjects' masses, where a weight of 1 has the mass `unit`; or
  /// `otherwise` if there are no subjects.
  CENSTAU_SHARED Real mean_subject_mass(Subjects subjects, Real unit, Real otherwise) const {
    return subjects.weight > progress.risk_set_epsilon ? unit * (subjects.squares / subjects.weight)
                                                       : otherwise;
  }
  CENSTAU_SHARED Real mass_per_weight(Real mass, Real weight) const {
    return weight > progress.risk_set_epsilon ? mass / weight : Real{};
  }
  /// Returns twice the weight of the pairs of different subjects within a mass, of which one
  /// subject has `subject_mass`. A subject is never tied with itself.
  CENSTAU_SHARED Real pairs_within(Real mass, Real subject_mass) const {
    return mass > subject_mass ? mass * (mass - subject_mass) : Real{};
  }

  /// Fills the risk sets, and sets the first row of S to y's Kaplan-Meier curve. For tau it also
  /// counts the pairs that are tied in y within the window.
  CENSTAU_SHARED void start() {
    for (std::size_t e = 0; e < x_margin(cells_.x_bins + 2); ++e) column_[e] = Real{};
    for (std::uint32_t c = 0; c < cells_.starts[2 * cells_.x_bins + 1]; ++c) {
      const std::uint32_t slot = cells_.y_slots[c];
      column_[at_risk_by_y(slot)] += mass_[c];
      progress.at_risk += mass_[c];
      if (slot % 2 == 1) column_[cell(slot / 2)] += squared_mass_[c];
    }
    progress.risk_set_epsilon = progress.at_risk * 0x1p-40;
    Real r = progress.at_risk;
    Real kaplan_meier = Real{} + 1.0;
    column_[surface(0)] = column_[tallied_surface(0)] = kaplan_meier;
    for (std::uint32_t j = 0; j < cells_.y_bins; ++j) {
      r -= column_[at_risk_by_y(2 * j)];
      const Real events = column_[at_risk_by_y(2 * j + 1)];
      const Real before = kaplan_meier;
      kaplan_meier *= km_factor(r, events);
      column_[surface(j + 1)] = column_[tallied_surface(j + 1)] = kaplan_meier;
      r -= events;
      if (view_.measure != SurfaceMeasure::kTau || j < view_.y_below) continue;
      const Real unit = column_[y_unit_mass(j - view_.y_below + 1)] =
          mass_per_weight(before - kaplan_meier, events);
      const Real subject_mass = column_[y_subject_mass(j - view_.y_below + 1)] =
          mean_subject_mass({events, column_[cell(j)]}, unit, Real{});
      progress.tied += pairs_within(before - kaplan_meier, subject_mass);
    }
  }

  /// Removes a slot of x from the risk sets.
  CENSTAU_SHARED void remove_from_risk_sets(std::uint32_t slot) {
    for (std::uint32_t c = cells_.starts[slot]; c < cells_.starts[slot + 1]; ++c) {
      column_[at_risk_by_y(cells_.y_slots[c])] -= mass_[c];
      column_[exits_by_y(cells_.y_slots[c])] = Real{};
      progress.at_risk -= mass_[c];
    }
  }

  /// Moves S past a slot of events in x. Entry t is multiplied by x's Kaplan-Meier factor and by
  /// the cross ratios up to t, which are 1 once a is 0.
  CENSTAU_SHARED void advance_surface(std::uint32_t slot) {
    Real a{};
    std::uint32_t reached = 0;
    for (std::uint32_t c = cells_.starts[slot]; c < cells_.starts[slot + 1]; ++c) {
      a += column_[exits_by_y(cells_.y_slots[c])] = mass_[c];
      reached = (cells_.y_slots[c] + 1) / 2;
    }
    Real r = progress.at_risk;
    Real factor = km_factor(r, a);
    column_[surface(0)] *= factor;
    for (std::uint32_t j = 0; j < reached; ++j) {
      r -= column_[at_risk_by_y(2 * j)];
      a -= column_[exits_by_y(2 * j)];
      const Real b = column_[at_risk_by_y(2 * j + 1)];
      const Real c = column_[exits_by_y(2 * j + 1)];
      const Real larger = a > b ? a : b;
      factor *= r - larger > progress.risk_set_epsilon
                    ? r * ((r - a) - (b - c)) / ((r - a) * (r - b))
                    : Real{} + 1.0;
      column_[surface(j + 1)] *= factor;
      r -= b;
      a -= c;
    }
    for (std::uint32_t j = reached; j < cells_.y_bins; ++j) column_[surface(j + 1)] *= factor;
  }

  /// Fills in the masses between the last row tallied and this one, and returns their sum.
  CENSTAU_SHARED Real difference() {
    const bool restricted = view_.measure == SurfaceMeasure::kRestrictedRho;
    const Real whole = column_[tallied_surface(0)] - column_[surface(0)];
    column_[tallied_surface(0)] = column_[surface(0)];
    Real later = whole;
    for (std::uint32_t j = view_.y_below; j <= cells_.y_bins; ++j) {
      const Real fall = j == 0 ? whole : column_[tallied_surface(j)] - column_[surface(j)];
      column_[tallied_surface(j)] = column_[surface(j)];
      column_[cell(j - view_.y_below)] = later - fall;
      later = fall;
    }
    const Real inside = (whole - column_[cell(0)]) - later;
    column_[cell(last_column())] = restricted ? Real{} : later;
    if (restricted) column_[cell(0)] = Real{};
    return restricted ? inside : whole;
  }

  /// Tallies the row of all that is below the window, or beyond it, which holds these slots of x.
  /// Its pairs that are tied in y are not ordered in x, so they are taken out of the ties.
  CENSTAU_SHARED void tally_outside(std::uint32_t first_slot, std::uint32_t end_slot) {
    if (view_.measure == SurfaceMeasure::kNone) return;
    const Real row = difference();
    if (view_.measure == SurfaceMeasure::kRankedRho) add_to_rho(row);
    if (view_.measure != SurfaceMeasure::kTau) return;
    add_to_tau();
    // Between rows `exits_by_y` is free. Its odd entries take the weights of the events in y, and
    // its even entries their squares.
    for (std::uint32_t c = cells_.starts[first_slot]; c < cells_.starts[end_slot]; ++c) {
      if (cells_.y_slots[c] % 2 == 0) continue;
      column_[exits_by_y(cells_.y_slots[c])] += mass_[c];
      column_[exits_by_y(cells_.y_slots[c] - 1)] += squared_mass_[c];
    }
    for (std::uint32_t j = view_.y_below, k = 1; j < cells_.y_bins; ++j, ++k) {
      const Subjects events{column_[exits_by_y(2 * j + 1)], column_[exits_by_y(2 * j)]};
      progress.tied -= pairs_within(
          column_[cell(k)],
          mean_subject_mass(events, column_[y_unit_mass(k)], column_[y_subject_mass(k)]));
    }
    for (std::uint32_t slot = 0; slot < 2 * cells_.y_bins; ++slot)
      column_[exits_by_y(slot)] = Real{};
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
      const Real both = column_[cell(y / 2 - view_.y_below + 1)];
      progress.tied -= pairs_within(both, mean_subject_mass({mass_[c], squared_mass_[c]},
                                                            mass_per_weight(both, mass_[c]), both));
    }
    const Real unit = mass_per_weight(row, all.weight);
    const Real subject_mass = mean_subject_mass(all, unit, row);
    progress.tied += pairs_within(row, subject_mass);
    progress.tied -=
        pairs_within(column_[cell(0)], mean_subject_mass(below, unit, subject_mass)) +
        pairs_within(column_[cell(last_column())], mean_subject_mass(beyond, unit, subject_mass));
  }

  /// A cell is concordant with the mass that is later in both times, and discordant with the mass
  /// that is later in x and earlier in y. The current row of S gives both.
  CENSTAU_SHARED void add_to_tau() {
    const Real all_later = column_[surface(0)];
    Real earlier_in_y{};
    Real concordant{};
    Real discordant{};
    for (std::uint32_t k = 0; k < last_column(); ++k) {
      const Real later_in_y = column_[surface(view_.y_below + k)];
      concordant += column_[cell(k)] * later_in_y;
      discordant += column_[cell(k)] * earlier_in_y;
      earlier_in_y = all_later - later_in_y;
    }
    progress.concordant += concordant;
    progress.discordant += discordant + column_[cell(last_column())] * earlier_in_y;
  }

  CENSTAU_SHARED void finish_tau() {
    column_[kEventScore] = progress.concordant - progress.discordant;
    column_[kEventSpreadX] = column_[kEventSpreadY] =
        (progress.concordant + progress.discordant) +
        (progress.tied > Real{} ? progress.tied * 0.5 : Real{});
    column_[kEventMass] = Real{} + 1.0;
  }

  /// Rho is the correlation of the rank scores. A row's score is the mass before it less the mass
  /// after it, which is `rank` less the total. The total is known only in finish_rho.
  CENSTAU_SHARED void add_to_rho(Real row) {
    const Real rank = (progress.total + progress.total) + row;
    for (std::uint32_t k = 0; k <= last_column(); ++k) {
      column_[y_margin(k)] += column_[cell(k)];
      column_[rank_sum(k)] += column_[cell(k)] * rank;
    }
    column_[x_margin(progress.rows++)] = row;
    progress.total += row;
  }

  /// Returns the sum of mass * score^2 over a margin. If negative masses make that 0 or less, the
  /// sum is over the positive masses alone, rescaled to the total.
  CENSTAU_SHARED Real spread(std::size_t margin, std::uint32_t count) const {
    Real before{};
    Real signed_sum{};
    Real positive{};
    Real positive_total{};
    for (std::uint32_t k = 0; k < count; ++k) {
      const Real mass = column_[margin + k];
      const Real score = ((before + before) + mass) - progress.total;
      const Real square = mass * (score * score);
      signed_sum += square;
      positive += mass > Real{} ? square : Real{};
      positive_total += mass > Real{} ? mass : Real{};
      before += mass;
    }
    const Real rescaled =
        positive_total > Real{} ? positive * progress.total / positive_total : Real{};
    return signed_sum > Real{} ? signed_sum : rescaled;
  }

  CENSTAU_SHARED void finish_rho() {
    Real before{};
    for (std::uint32_t k = 0; k <= last_column(); ++k) {
      const Real mass = column_[y_margin(k)];
      column_[kEventScore] += (((before + before) + mass) - progress.total) *
                              (column_[rank_sum(k)] - progress.total * mass);
      before += mass;
    }
    column_[kEventSpreadX] = spread(x_margin(0), progress.rows);
    column_[kEventSpreadY] = spread(y_margin(0), last_column() + 1);
    column_[kEventMass] = progress.total;
  }

  EventSurfaceView view_;
  SurfaceView cells_;
  In mass_;
  In squared_mass_;
  Out column_;
};

/// `mass` holds each cell's sum of weights, and `squared_mass` its sum of squared weights.
template <class Real, class In, class Out>
CENSTAU_SHARED void walk_event_surface(const EventSurfaceView& view, In mass, In squared_mass,
                                       Out column) {
  EventWalk<Real, In, Out> walk(view, mass, squared_mass, column);
  for (std::uint32_t stage = 0; stage < walk.stages(); ++stage) walk.take(stage);
}

}  // namespace censtau::shared
