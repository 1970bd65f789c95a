// The copula families by name, and the maps from a link to a family's parameter and to its tau.
// core/shared/copula_families.hpp has each C(u, v).
#pragma once

#include <cstdint>

#include "core/shared/copula_likelihood.hpp"

namespace censtau::core::copula {

/// A family and its rotation, identified by its index in kFamilyNames.
struct NamedFamily {
  static constexpr std::int32_t kGaussian = 1;
  static constexpr std::int32_t kIndependence = 16;

  [[nodiscard]] const char* name() const;
  [[nodiscard]] shared::CopulaShape shape(shared::Link link = {}) const;
  /// Returns 1 or -1 if the family has taus of that sign only, and otherwise 0.
  [[nodiscard]] double sign() const;
  [[nodiscard]] double theta(double link) const;
  [[nodiscard]] double tau(double link) const;
  /// Returns a starting value: the link whose tau is about `wanted`, kept away from the family's
  /// limits.
  [[nodiscard]] double link_for(double wanted) const;

  std::int32_t index;
};

}  // namespace censtau::core::copula
