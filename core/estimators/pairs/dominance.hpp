#pragma once

#include <cstdint>
#include <span>

#include "core/backend/program.hpp"
#include "core/support/buffer.hpp"

namespace censtau::core {

/// A row placed in the plane.
struct Corner {
  std::uint32_t row;
  std::uint32_t x;
  std::uint32_t y;
};

/// Turns "above" into "below".
constexpr std::uint32_t flip(std::uint32_t rank) { return UINT32_MAX - rank; }

/// The sweep over the pairs whose source is strictly below its target in both coordinates.
SweepPlan plan_dominance(std::span<const Corner> sources, std::span<const Corner> targets);

}  // namespace censtau::core
