// Pair sums weighted by the joint survival surface of two censoring times, one row of it at a time.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/shared/host_device.hpp"

namespace censtau::shared {

/// A time's slot is 2k + 1 for an event in its bin k, and 2k for a censoring after k bins.
struct SurfaceView {
  const std::uint32_t* starts;   // Of the cells in each of x's slots; one more ends the last.
  const std::uint32_t* y_slots;  // By cell, ascending within a slot of x.
  std::uint32_t x_bins;
  std::uint32_t y_bins;
};

/// The first entries of the step's column: weights of pairs.
enum SurfaceSum : std::uint32_t {
  kSurfaceScore,   // Concordant less discordant.
  kSurfaceUsable,  // Ordered or tied in both times, with half of each subject's pair with itself,
  kSurfaceSelf,    // which is this.
  kSurfaceSums
};

/// With the scratch that follows the sums.
CENSTAU_SHARED std::size_t surface_entries(std::uint32_t y_bins) {
  return kSurfaceSums + 5 * std::size_t{y_bins} + 2;
}

/// Where a slot of x meets one of y, r subjects are at risk in both times: a with their x there, b
/// with their y, and c with both. At two censorings, Dabrowska's surface G has the cross ratio
/// r (r - a - b + c) / ((r - a)(r - b)). At two events, the pairs whose smaller times fall there
/// score c r - a b, and are weighted by 1 / G^2.
template <class Real, class In, class Out>
class SurfaceWalk {
 public:
  CENSTAU_SHARED SurfaceWalk(const SurfaceView& view, In mass, In self, Out out)
      : view_(view), mass_(mass), self_(self), out_(out) {}

  CENSTAU_SHARED void run() {
    for (std::size_t e = 0; e < inverse(0); ++e) out_[e] = Real{};
    for (std::uint32_t c = 0; c < view_.starts[2 * view_.x_bins + 1]; ++c) {
      out_[waiting(view_.y_slots[c])] += mass_[c];
      at_risk_ += mass_[c];
    }
    nobody_ = at_risk_ * 0x1p-40;
    Real weight = Real{} + 1.0;
    Real r = at_risk_;
    for (std::uint32_t t = 0; t < view_.y_bins; ++t) {
      out_[inverse(t)] = weight *= step_up(r, out_[waiting(2 * t)]);
      r -= out_[waiting(2 * t)] + out_[waiting(2 * t + 1)];
    }
    for (std::uint32_t slot = 0; slot < 2 * view_.x_bins; ++slot) {
      const std::uint32_t begin = view_.starts[slot];
      const std::uint32_t end = view_.starts[slot + 1];
      if (begin == end) continue;
      Real a{};
      for (std::uint32_t c = begin; c < end; ++c) a += out_[leaving(view_.y_slots[c])] = mass_[c];
      slot % 2 == 0 ? censor(a, view_.y_slots[end - 1]) : weigh_pairs(a, begin, end);
      for (std::uint32_t c = begin; c < end; ++c) {
        out_[waiting(view_.y_slots[c])] -= mass_[c];
        out_[leaving(view_.y_slots[c])] = Real{};
      }
      at_risk_ -= a;
    }
  }

 private:
  /// By y's slot: those at risk in x, and those in this slot of x. Then 1 / G, by y's bin.
  CENSTAU_SHARED std::size_t waiting(std::size_t slot) const { return kSurfaceSums + slot; }
  CENSTAU_SHARED std::size_t leaving(std::size_t slot) const {
    return waiting(2 * std::size_t{view_.y_bins} + 1) + slot;
  }
  CENSTAU_SHARED std::size_t inverse(std::size_t bin) const {
    return leaving(2 * std::size_t{view_.y_bins} + 1) + bin;
  }

  /// What a margin's weight is multiplied by; 0 once nobody is left to carry it.
  CENSTAU_SHARED Real step_up(Real at_risk, Real censored) const {
    return at_risk - censored > nobody_ ? at_risk / (at_risk - censored) : Real{};
  }

  CENSTAU_SHARED void censor(Real a, std::uint32_t last_slot) {
    const std::uint32_t reached = last_slot / 2 < view_.y_bins ? last_slot / 2 + 1 : view_.y_bins;
    Real r = at_risk_;
    Real change = step_up(r, a);
    for (std::uint32_t t = 0; t < reached; ++t) {
      const Real b = out_[waiting(2 * t)];
      const Real c = out_[leaving(2 * t)];
      const Real neither = (r - a) - (b - c);
      change *= neither > nobody_ ? (r - a) * (r - b) / (r * neither) : Real{};
      out_[inverse(t)] *= change;
      r -= b + out_[waiting(2 * t + 1)];
      a -= c + out_[leaving(2 * t + 1)];
    }
    for (std::uint32_t t = reached; t < view_.y_bins; ++t) out_[inverse(t)] *= change;
  }

  CENSTAU_SHARED void weigh_pairs(Real a, std::uint32_t begin, std::uint32_t end) {
    Real r = at_risk_;
    Real concordant{};
    Real discordant{};
    Real usable{};
    for (std::uint32_t t = 0; 2 * t < view_.y_slots[end - 1]; ++t) {
      r -= out_[waiting(2 * t)];
      a -= out_[leaving(2 * t)];
      const Real b = out_[waiting(2 * t + 1)];
      const Real c = out_[leaving(2 * t + 1)];
      const Real weight = out_[inverse(t)] * out_[inverse(t)];
      const Real neither = (r - a) - (b - c);
      // As two sums, since GCC 12 fuses a product into a neighbouring sum and difference.
      concordant += weight * (c * neither);
      discordant += weight * ((a - c) * (b - c));
      usable += weight * (a * b + c * (neither - c * 0.5));
      r -= b;
      a -= c;
    }
    out_[kSurfaceScore] += concordant - discordant;
    out_[kSurfaceUsable] += usable;
    for (std::uint32_t c = begin; c < end; ++c) {
      if (view_.y_slots[c] % 2 == 0) continue;
      const Real weight = out_[inverse(view_.y_slots[c] / 2)];
      out_[kSurfaceSelf] += weight * weight * self_[c] * 0.5;
    }
  }

  Real at_risk_{};
  Real nobody_{};  // Less than this is what rounding leaves of an empty risk set.
  SurfaceView view_;
  In mass_;
  In self_;
  Out out_;
};

/// `self` holds each cell's sum of squared weights.
template <class Real, class In, class Out>
CENSTAU_SHARED void sum_surface(const SurfaceView& view, In mass, In self, Out out) {
  SurfaceWalk<Real, In, Out>(view, mass, self, out).run();
}

}  // namespace censtau::shared
