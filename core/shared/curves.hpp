// The steps of a Program that run along one column.
#pragma once

#include <cstddef>

#include "core/shared/host_device.hpp"

namespace censtau::shared {

/// Computes 1 / G, where G is the reverse Kaplan-Meier estimate: the product over censoring times
/// of 1 - censored / at_risk. `exits` holds, for each censoring time, the mass censored there and
/// then the mass of the events up to the next, so an event that is tied with a censoring has
/// already left the risk set. inverse_g[k] becomes 1 / G after k censoring times, or 0 where G is
/// 0; and one more entry becomes 0.
template <class Real, class In, class Out>
CENSTAU_SHARED void inverse_censoring_curve(In exits, std::size_t times, Out inverse_g) {
  const Real zero{};
  Real later{};
  for (std::size_t k = times; k-- > 0;) {
    later += exits[2 * k + 1];
    const Real at_risk = later + exits[2 * k];
    inverse_g[k + 1] = later > zero ? at_risk / later : zero;
    later = at_risk;
  }
  Real inverse = zero + 1.0;
  inverse_g[0] = inverse;
  for (std::size_t k = 1; k <= times; ++k) inverse_g[k] = inverse *= inverse_g[k];
  inverse_g[times + 1] = zero;
}

/// Computes the jumps of the presmoothed Kaplan-Meier curve, in which a probability p stands for
/// each event indicator: a subject's jump is S p / at_risk, with S the curve just before it. A
/// row's subjects leave the risk set one at a time, and a fraction of one last. The first pass
/// keeps the mass after each row in `row_jumps`.
template <class Lanes, class In, class Out>
CENSTAU_SHARED void presmoothed_jumps(In mass, In probability, std::size_t rows, Out row_jumps) {
  using Real = typename Lanes::Real;
  const Real zero{};
  const Real one = zero + 1.0;
  Real later{};
  for (std::size_t row = rows; row-- > 0;) {
    row_jumps[row] = later;
    later += mass[row];
  }
  Real surviving = one;
  for (std::size_t row = 0; row < rows; ++row) {
    const Real after = row_jumps[row];
    Real jumps{};
    for (Real remaining = mass[row]; Lanes::any(remaining > zero);) {
      const Real taken = remaining < one ? remaining : one;
      const Real jump =
          remaining > zero ? surviving * probability[row] * taken / (after + remaining) : zero;
      jumps += jump;
      surviving = surviving > jump ? surviving - jump : zero;
      remaining -= taken;
    }
    row_jumps[row] = jumps;
  }
}

/// Computes twice each entry's centred mid-rank, which is the mass before it less the mass after
/// it.
template <class Real, class In, class Out>
CENSTAU_SHARED void rank_scores(In mass, std::size_t entries, Out scores) {
  Real before{};
  for (std::size_t k = 0; k < entries; ++k) {
    scores[k] = before;
    before += mass[k];
  }
  Real after{};
  for (std::size_t k = entries; k-- > 0;) {
    scores[k] -= after;
    after += mass[k];
  }
}

}  // namespace censtau::shared
