#pragma once

#include <cstdint>
#include <span>

#include "core/backend/program.hpp"
#include "core/support/buffer.hpp"
#include "core/support/workers.hpp"

namespace censtau::core {

/// A row placed in the plane.
struct Corner {
  std::uint32_t row;
  std::uint32_t x;
  std::uint32_t y;
};

/// Reverses the order of ranks, so that a sweep for "below" finds "above".
constexpr std::uint32_t flip(std::uint32_t rank) { return UINT32_MAX - rank; }

/// Plans the sum of source[i] * target[j] over the pairs whose source is strictly below its target
/// in both coordinates. The sweep takes the points in order of x, and adds each source to a Fenwick
/// tree indexed by y. At a target the tree holds just the sources with a smaller x, so a prefix sum
/// gives those that also have a smaller y, in O(log n). At equal coordinates targets sort before
/// sources, which leaves out tied pairs. Given `workers`, the two orders are found side by side.
SweepPlan plan_dominance(std::span<const Corner> sources, std::span<const Corner> targets,
                         Workers* workers = nullptr);

}  // namespace censtau::core
