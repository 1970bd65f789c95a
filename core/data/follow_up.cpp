#include "core/data/follow_up.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/data/derived_times.hpp"
#include "core/data/key_sort.hpp"

namespace censtau::core {

bool right_censored(const Times& time) {
  return time.censoring().left + time.censoring().interval == 0;
}

bool left_censored(const Times& time) {
  return time.censoring().right + time.censoring().interval == 0;
}

Times as_right_censored(const Times& time, const Frequencies& frequencies) {
  const bool reflected = !right_censored(time);
  if (!reflected && !time.closed() && !time.has_moved_ends()) return time;
  // Gap times tie ends that are only a rounding error apart, so a censoring that may start or end a
  // gap moves by half a unit and not only to the next double.
  const double half_unit = time.closed() || !reflected ? half_step(time, frequencies) : 0;
  Buffer<double> left(time.size());
  Buffer<double> right(time.size());
  for (std::size_t i = 0; i < time.size(); ++i) {
    left[i] = reflected ? -time.stated_right(i) : time.stated_left(i);
    right[i] = reflected ? -time.stated_left(i) : time.stated_right(i);
    const bool moved = time.moved_ends(i) != 0;
    const bool includes_end = reflected ? !moved : moved || time.closed();
    if (!time.is_exact(i) && includes_end)
      left[i] = std::nextafter(left[i] - half_unit, -kInfinity);
  }
  return {time.name(), std::move(left), std::move(right), false};
}

Buffer<shared::Rank> rank_follow_up(std::span<const Times* const> times) {
  Buffer<shared::Rank> ranks(times.size() * times.front()->size());
  Buffer<std::uint64_t> keys(ranks.size());
  std::size_t item = 0;
  for (const Times* time : times) {
    for (std::size_t i = 0; i < time->size(); ++i, ++item)
      keys[item] = ordered_key(time->left()[i]);
  }
  const SortedItems sorted = sort_by_key(keys.size(), [&](std::uint32_t i) { return keys[i]; });
  std::uint32_t rank = 0;
  for (std::size_t p = 0; p < sorted.size(); ++p) {
    __builtin_prefetch(&ranks[sorted.item_ahead(p)], 1);
    rank += sorted.repeats(p) ? 0 : 2;
    ranks[sorted.item(p)].low = rank;
  }
  item = 0;
  for (const Times* time : times) {
    for (std::size_t i = 0; i < time->size(); ++i, ++item) {
      ranks[item].high = time->is_exact(i) ? ranks[item].low : UINT32_MAX;
      ranks[item].low += time->is_exact(i) ? 0 : 1;
    }
  }
  return ranks;
}

std::string needs_one_sided(const Times& x, const Times& y) {
  for (const Times* time : {&x, &y}) {
    if (is_one_sided(*time)) continue;
    return fmt::format("needs each time censored on one side only, and '{}' is {}", time->name(),
                       time->censoring().interval > 0 ? "interval-censored" : "censored on both");
  }
  return {};
}

std::string needs_right_censored(const Times& x, const Times& y) {
  for (const Times* time : {&x, &y}) {
    if (right_censored(*time)) continue;
    return fmt::format("needs exact or right-censored times, and '{}' is {}-censored", time->name(),
                       time->censoring().interval > 0 ? "interval" : "left");
  }
  return {};
}

}  // namespace censtau::core
