// The steps of a Program that run along one column.
#pragma once

#include <cstddef>

#include "core/shared/host_device.hpp"

namespace censtau::shared {

/// `leaving` holds, for each censoring time, the mass censored there and then the mass of the
/// events up to the next. out[k] becomes 1 / G after k censoring times, or 0 where G is 0; and one
/// more entry becomes 0.
template <class Real, class In, class Out>
CENSTAU_SHARED void inverse_censoring_curve(In leaving, std::size_t times, Out out) {
  const Real zero{};
  Real later{};
  for (std::size_t k = times; k-- > 0;) {
    later += leaving[2 * k + 1];
    const Real at_risk = later + leaving[2 * k];
    out[k + 1] = later > zero ? at_risk / later : zero;
    later = at_risk;
  }
  Real inverse = zero + 1.0;
  out[0] = inverse;
  for (std::size_t k = 1; k <= times; ++k) out[k] = inverse *= out[k];
  out[times + 1] = zero;
}

/// The jumps of the Kaplan-Meier curve in which each subject, in turn, has its event with a
/// probability. A row's subjects are taken one at a time, and a fraction of one last.
template <class Lanes, class In, class Out>
CENSTAU_SHARED void presmoothed_jumps(In mass, In probability, std::size_t rows, Out out) {
  using Real = typename Lanes::Real;
  const Real zero{};
  const Real one = zero + 1.0;
  Real later{};
  for (std::size_t row = rows; row-- > 0;) {
    out[row] = later;
    later += mass[row];
  }
  Real surviving = one;
  for (std::size_t row = 0; row < rows; ++row) {
    const Real after = out[row];
    Real jumps{};
    for (Real left = mass[row]; Lanes::any(left > zero);) {
      const Real taken = left < one ? left : one;
      const Real jump = left > zero ? surviving * probability[row] * taken / (after + left) : zero;
      jumps += jump;
      surviving = surviving > jump ? surviving - jump : zero;
      left -= taken;
    }
    out[row] = jumps;
  }
}

/// Each entry's centred mid-rank, twice over: the mass before it less the mass after it.
template <class Real, class In, class Out>
CENSTAU_SHARED void rank_scores(In mass, std::size_t entries, Out out) {
  Real before{};
  for (std::size_t k = 0; k < entries; ++k) {
    out[k] = before;
    before += mass[k];
  }
  Real after{};
  for (std::size_t k = entries; k-- > 0;) {
    out[k] -= after;
    after += mass[k];
  }
}

}  // namespace censtau::shared
