#include "core/estimators/pairs/dominance.hpp"

#include "core/data/key_sort.hpp"

namespace censtau::core {
namespace {

/// Targets are the first items, so that at equal coordinates they come before the sources.
SortedItems sort_along(std::span<const Corner> sources, std::span<const Corner> targets,
                       std::uint32_t Corner::*axis) {
  return sort_by_key(targets.size() + sources.size(), [&](std::uint32_t item) {
    const Corner& corner = item < targets.size() ? targets[item] : sources[item - targets.size()];
    return std::uint64_t{corner.*axis};
  });
}

/// Gives each item its slot, and returns the number of slots. Sources with no target between them
/// share a slot, which keeps the tree small.
std::uint32_t number_slots(std::span<const Corner> sources, std::span<const Corner> targets,
                           std::span<std::uint32_t> slot) {
  const SortedItems by_y = sort_along(sources, targets, &Corner::y);
  std::uint32_t slots = 0;
  bool after_source = false;
  for (std::size_t p = 0; p < by_y.size(); ++p) {
    __builtin_prefetch(&slot[by_y.item_ahead(p)], 1);
    const bool is_source = by_y.item(p) >= targets.size();
    slots += static_cast<std::uint32_t>(after_source) & static_cast<std::uint32_t>(!is_source);
    after_source = is_source;
    slot[by_y.item(p)] = slots;
  }
  return slots;
}

}  // namespace

SweepPlan plan_dominance(std::span<const Corner> sources, std::span<const Corner> targets,
                         Workers* workers) {
  SweepPlan plan;
  Buffer<std::uint32_t> slot(targets.size() + sources.size());
  std::optional<SortedItems> sorted;
  const auto order_along = [&](std::size_t axis) {
    if (axis == 0) {
      plan.slots = number_slots(sources, targets, slot);
    } else {
      sorted = sort_along(sources, targets, &Corner::x);
    }
  };
  if (workers != nullptr) {
    workers->for_each(2, order_along);
  } else {
    for (const std::size_t axis : {0, 1}) order_along(axis);
  }

  plan.sources.reserve(sources.size());
  plan.targets.reserve(targets.size());
  const SortedItems& by_x = *sorted;
  for (std::size_t p = 0; p < by_x.size(); ++p) {
    const std::uint32_t ahead = by_x.item_ahead(p);
    __builtin_prefetch(&slot[ahead]);
    __builtin_prefetch(ahead < targets.size() ? &targets[ahead] : &sources[ahead - targets.size()]);
    const std::uint32_t item = by_x.item(p);
    // Sources above every target, and targets below every source, are in no pair and are dropped.
    if (item >= targets.size()) {
      if (slot[item] < plan.slots) {
        plan.sources.push_back({sources[item - targets.size()].row, slot[item]});
      }
    } else if (slot[item] > 0 && !plan.sources.empty()) {
      plan.targets.push_back(
          {targets[item].row, slot[item], static_cast<std::uint32_t>(plan.sources.size())});
    }
  }
  plan.sources.resize(plan.targets.empty() ? 0 : plan.targets.back().sources);
  return plan;
}

}  // namespace censtau::core
