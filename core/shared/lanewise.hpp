// What lets one formula serve for a number and for a vector of numbers. A `Real` is a double, or on
// the CPU one of the compiler's vectors of doubles, whose operators (`?:` among them) act on each
// lane. Every lane takes the operations that a double would, so the bits are the same.
// An alternative that is costly is computed only if `any` lane takes it.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "core/shared/host_device.hpp"

namespace censtau::shared {

template <class Real>
inline constexpr std::size_t kLanesOf = sizeof(Real) / sizeof(double);

/// The unsigned integers that are as wide as Real.
template <class Real>
struct BitsOf {
#ifndef __CUDACC__
  using Type [[gnu::vector_size(sizeof(Real))]] = std::uint64_t;
#endif
};
template <>
struct BitsOf<double> {
  using Type = std::uint64_t;
};

/// Reads a value from memory of any type and alignment.
template <class To, class From>
CENSTAU_SHARED To read_as(const From* from) {
  To to;
  memcpy(&to, from, sizeof to);
  return to;
}

/// Returns a lane each of the doubles from `first` on.
template <class Real>
CENSTAU_SHARED Real load(const double* first) {
  if constexpr (kLanesOf<Real> == 1) {
    return *first;
  } else {
    return read_as<Real>(first);
  }
}

template <class Real>
CENSTAU_SHARED void store(Real x, double* first) {
  if constexpr (kLanesOf<Real> == 1) {
    *first = x;
  } else {
    memcpy(first, &x, sizeof x);
  }
}

/// Returns x in every lane. Subtracting 0, unlike adding it, changes no number.
template <class Real>
CENSTAU_SHARED Real in_lanes(double x) {
  return x - Real{};
}

/// Whether a comparison holds in any lane.
CENSTAU_SHARED bool any(bool holds) { return holds; }
template <class Mask>
CENSTAU_SHARED bool any(Mask holds) {
  auto some = holds[0];
  for (std::size_t lane = 1; lane < kLanesOf<Mask>; ++lane) some |= holds[lane];
  return some != 0;
}

/// Applies a function of a double to each lane.
template <class Real, class Function>
CENSTAU_SHARED Real by_lane(Real x, Function function) {
  if constexpr (kLanesOf<Real> == 1) {
    return function(x);
  } else {
    Real result{};
    for (std::size_t lane = 0; lane < kLanesOf<Real>; ++lane) result[lane] = function(x[lane]);
    return result;
  }
}

}  // namespace censtau::shared
