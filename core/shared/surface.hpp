// Sums over pairs weighted by 1 / G(m1, m2)^2, where m1 and m2 are the pair's smaller times and G
// is Dabrowska's (1988) estimate of the two censoring times' joint survival. Only one row of G is
// held at a time. tests/reference/weighted.cpp has the plain definition.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/shared/host_device.hpp"

namespace censtau::shared {

/// The subjects, grouped in cells by their two slots. A time's slot is 2k + 1 for an event in its
/// bin k, and 2k for a censoring after k bins. So a censoring that is tied with an event follows
/// it.
struct SurfaceView {
  /// The first cell of each of x's slots, and then the number of cells.
  const std::uint32_t* starts;
  /// Each cell's slot of y. They ascend within a slot of x.
  const std::uint32_t* y_slots;
  std::uint32_t x_bins;
  std::uint32_t y_bins;
};

/// The first entries of the step's column: weights of pairs.
enum SurfaceSum : std::uint32_t {
  kSurfaceScore,   // The concordant pairs less the discordant.
  kSurfaceUsable,  // The pairs that are ordered or tied in both times, plus kSurfaceSelf.
  kSurfaceSelf,    // Half of each subject's pair with itself.
  kSurfaceSums
};

/// Returns the column's length: the sums, and the scratch arrays that follow them.
CENSTAU_SHARED std::size_t surface_entries(std::uint32_t y_bins) {
  return kSurfaceSums + 5 * std::size_t{y_bins} + 2;
}

/// Where a slot of x meets one of y, r subjects are at risk in both times: a with their x there, b
/// with their y there, and c with both. They form a 2 x 2 table with the cells c, a - c, b - c and
/// neither = r - a - b + c.
///
/// At two censorings, G is multiplied by the cross ratio r (r - a - b + c) / ((r - a) (r - b)),
/// from there on in both times. At two events, the pairs whose smaller times fall there are
///
///   concordant   c neither
///   discordant   (a - c) (b - c)
///   usable       a b + c neither - c^2 / 2.
///
/// The usable ones include those tied in either time, and half of each of the c with itself.
template <class Real, class In, class Out>
class SurfaceWalk {
 public:
  CENSTAU_SHARED SurfaceWalk(const SurfaceView& view, In mass, In squared_mass, Out column)
      : view_(view), mass_(mass), squared_mass_(squared_mass), column_(column) {}

  CENSTAU_SHARED void run() {
    for (std::size_t e = 0; e < inverse_g(0); ++e) column_[e] = Real{};
    for (std::uint32_t c = 0; c < view_.starts[2 * view_.x_bins + 1]; ++c) {
      column_[at_risk_by_y(view_.y_slots[c])] += mass_[c];
      at_risk_ += mass_[c];
    }
    risk_set_epsilon_ = at_risk_ * 0x1p-40;
    Real weight = Real{} + 1.0;
    Real r = at_risk_;
    for (std::uint32_t t = 0; t < view_.y_bins; ++t) {
      column_[inverse_g(t)] = weight *= inverse_km_factor(r, column_[at_risk_by_y(2 * t)]);
      r -= column_[at_risk_by_y(2 * t)] + column_[at_risk_by_y(2 * t + 1)];
    }
    for (std::uint32_t slot = 0; slot < 2 * view_.x_bins; ++slot) {
      const std::uint32_t begin = view_.starts[slot];
      const std::uint32_t end = view_.starts[slot + 1];
      if (begin == end) continue;
      Real a{};
      for (std::uint32_t c = begin; c < end; ++c)
        a += column_[exits_by_y(view_.y_slots[c])] = mass_[c];
      slot % 2 == 0 ? censor(a, view_.y_slots[end - 1]) : weigh_pairs(a, begin, end);
      for (std::uint32_t c = begin; c < end; ++c) {
        column_[at_risk_by_y(view_.y_slots[c])] -= mass_[c];
        column_[exits_by_y(view_.y_slots[c])] = Real{};
      }
      at_risk_ -= a;
    }
  }

 private:
  /// These three place the scratch arrays in the column. By y's slot, `at_risk_by_y` holds the
  /// weight still at risk in x, and `exits_by_y` the weight in the current slot of x. By y's bin,
  /// `inverse_g` holds 1 / G in the current row.
  CENSTAU_SHARED std::size_t at_risk_by_y(std::size_t slot) const { return kSurfaceSums + slot; }
  CENSTAU_SHARED std::size_t exits_by_y(std::size_t slot) const {
    return at_risk_by_y(2 * std::size_t{view_.y_bins} + 1) + slot;
  }
  CENSTAU_SHARED std::size_t inverse_g(std::size_t bin) const {
    return exits_by_y(2 * std::size_t{view_.y_bins} + 1) + bin;
  }

  /// Returns the inverse of a Kaplan-Meier factor of the censoring curve, or 0 if nobody remains.
  CENSTAU_SHARED Real inverse_km_factor(Real at_risk, Real censored) const {
    return at_risk - censored > risk_set_epsilon_ ? at_risk / (at_risk - censored) : Real{};
  }

  /// Moves 1 / G past a slot of censorings in x, of weight a. The cross ratios are 1 beyond their
  /// last slot of y.
  CENSTAU_SHARED void censor(Real a, std::uint32_t last_slot) {
    const std::uint32_t reached = last_slot / 2 < view_.y_bins ? last_slot / 2 + 1 : view_.y_bins;
    Real r = at_risk_;
    Real factor = inverse_km_factor(r, a);
    for (std::uint32_t t = 0; t < reached; ++t) {
      const Real b = column_[at_risk_by_y(2 * t)];
      const Real c = column_[exits_by_y(2 * t)];
      const Real neither = (r - a) - (b - c);
      factor *= neither > risk_set_epsilon_ ? (r - a) * (r - b) / (r * neither) : Real{};
      column_[inverse_g(t)] *= factor;
      r -= b + column_[at_risk_by_y(2 * t + 1)];
      a -= c + column_[exits_by_y(2 * t + 1)];
    }
    for (std::uint32_t t = reached; t < view_.y_bins; ++t) column_[inverse_g(t)] *= factor;
  }

  /// Adds the pairs whose smaller x is in this slot of events, of weight a.
  CENSTAU_SHARED void weigh_pairs(Real a, std::uint32_t begin, std::uint32_t end) {
    Real r = at_risk_;
    Real concordant{};
    Real discordant{};
    Real usable{};
    for (std::uint32_t t = 0; 2 * t < view_.y_slots[end - 1]; ++t) {
      r -= column_[at_risk_by_y(2 * t)];
      a -= column_[exits_by_y(2 * t)];
      const Real b = column_[at_risk_by_y(2 * t + 1)];
      const Real c = column_[exits_by_y(2 * t + 1)];
      const Real weight = column_[inverse_g(t)] * column_[inverse_g(t)];
      const Real neither = (r - a) - (b - c);
      // These are two sums, since GCC 12 fuses a product into a neighbouring sum and difference,
      // which would change the rounding.
      concordant += weight * (c * neither);
      discordant += weight * ((a - c) * (b - c));
      usable += weight * (a * b + c * (neither - c * 0.5));
      r -= b;
      a -= c;
    }
    column_[kSurfaceScore] += concordant - discordant;
    column_[kSurfaceUsable] += usable;
    for (std::uint32_t c = begin; c < end; ++c) {
      if (view_.y_slots[c] % 2 == 0) continue;
      const Real weight = column_[inverse_g(view_.y_slots[c] / 2)];
      column_[kSurfaceSelf] += weight * weight * squared_mass_[c] * 0.5;
    }
  }

  Real at_risk_{};
  /// A risk set that weighs less than this is empty but for rounding.
  Real risk_set_epsilon_{};
  SurfaceView view_;
  In mass_;
  In squared_mass_;
  Out column_;
};

/// `mass` holds each cell's sum of weights, and `squared_mass` its sum of squared weights.
template <class Real, class In, class Out>
CENSTAU_SHARED void sum_surface(const SurfaceView& view, In mass, In squared_mass, Out column) {
  SurfaceWalk<Real, In, Out>(view, mass, squared_mass, column).run();
}

}  // namespace censtau::shared
