// The families by name, and what their link means.
#pragma once

#include <cstdint>

#include "core/shared/copula_likelihood.hpp"

namespace censtau::core::copula {

/// By its place among kFamilyNames.
struct NamedFamily {
  static constexpr std::int32_t kGaussian = 1;
  static constexpr std::int32_t kIndependence = 16;

  [[nodiscard]] const char* name() const;
  [[nodiscard]] shared::CopulaShape shape(shared::Link link = {}) const;
  /// The sign of every tau that it has; 0 if it has both.
  [[nodiscard]] double sign() const;
  [[nodiscard]] double theta(double link) const;
  [[nodiscard]] double tau(double link) const;
  /// The link of the nearest tau that it has, away from its limits.
  [[nodiscard]] double link_for(double wanted) const;

  std::int32_t place;
};

}  // namespace censtau::core::copula
