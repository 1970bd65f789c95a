// A Fenwick (binary indexed) tree over slots 0 to size - 1, held in nodes 1 to size of anything
// that can be indexed. With b = k & -k, the lowest set bit of k, node k holds the mass of the b
// slots that end with slot k - 1. So an update and a prefix sum each visit O(log size) nodes.
#pragma once

#include <cstdint>

#include "core/shared/host_device.hpp"

namespace censtau::shared {

template <class Tree, class Mass>
CENSTAU_SHARED void fenwick_add(Tree tree, std::uint32_t size, std::uint32_t slot, Mass mass) {
  for (std::uint32_t node = slot + 1; node <= size; node += node & (0U - node)) tree[node] += mass;
}

/// Returns the mass in the first `slots` slots.
template <class Mass, class Tree>
CENSTAU_SHARED Mass fenwick_below(Tree tree, std::uint32_t slots) {
  Mass sum{};
  for (std::uint32_t node = slots; node > 0; node &= node - 1) sum += tree[node];
  return sum;
}

}  // namespace censtau::shared
