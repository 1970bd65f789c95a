// What both backends share of the smooth method's mixture on a grid: its tables, the basis of its
// log weights, and its floors.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "core/shared/host_device.hpp"

namespace censtau::shared {

/// This is added to every likelihood, so that a gross outlier loses its influence smoothly.
inline constexpr double kLeastLikelihood = 1e-30;

/// No log weight is further than this below the greatest, so products of weights do not underflow.
/// A weight at this floor is lost in the rounding of kLeastLikelihood, so the floor leaves no kink.
inline constexpr double kLowestLogWeight = -130;

/// A grid point is left out of the Hessian if its surplus, the posterior count of subjects less
/// what its weight expects, is smaller than this in size.
inline constexpr double kNegligibleSurplus = 1e-6;

/// The range of a table's row outside which its entries are 0.
struct Band {
  void cover(Band other) {
    if (other.end > 0)
      *this = {end > 0 ? std::min(begin, other.begin) : other.begin, std::max(end, other.end)};
  }
  [[nodiscard]] std::uint32_t size() const { return end - begin; }

  std::uint32_t begin = 0;
  std::uint32_t end = 0;
};

/// A row of x's table and a row of y's.
struct RowPair {
  std::uint32_t x;
  std::uint32_t y;
};

/// Gives grid point (j, k) a row of a table: by j, by k, or by their weighted sum or difference.
struct RowOfPoint {
  [[nodiscard]] CENSTAU_SHARED std::ptrdiff_t operator()(std::size_t j, std::size_t k) const {
    return origin + static_cast<std::ptrdiff_t>(j) * per_x + static_cast<std::ptrdiff_t>(k) * per_y;
  }

  std::ptrdiff_t origin;
  std::ptrdiff_t per_x;
  std::ptrdiff_t per_y;
};

/// Basis function t at grid point (j, k) is first(j, k)[t] * second(j, k)[t].
struct BasisView {
  [[nodiscard]] CENSTAU_SHARED const double* first(std::size_t j, std::size_t k) const {
    return first_factors + first_row(j, k) * static_cast<std::ptrdiff_t>(stride);
  }
  [[nodiscard]] CENSTAU_SHARED const double* second(std::size_t j, std::size_t k) const {
    return second_factors + second_row(j, k) * static_cast<std::ptrdiff_t>(stride);
  }

  const double* first_factors;
  const double* second_factors;
  RowOfPoint first_row;
  RowOfPoint second_row;
  std::size_t x_points;
  std::size_t y_points;
  std::size_t size;    // The number of basis functions.
  std::size_t stride;  // Rows of factors are padded with zeros to this length.
};

}  // namespace censtau::shared
