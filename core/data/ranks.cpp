#include "core/data/ranks.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace censtau::core {

SortedEnds::SortedEnds(const Times& times)
    : subject_bits_(static_cast<int>(std::bit_width(times.size()))),
      items_(sort(times, subject_bits_)) {}

SortedItems SortedEnds::sort(const Times& times, int subject_bits) {
  const std::size_t n = times.size();
  const double* left = times.left().data();
  const double* right = times.right().data();
  double low = kInfinity;
  double high = -kInfinity;
  for (std::size_t i = 0; i < n; ++i) {
    low = std::min(low, left[i] > -kInfinity ? left[i] : right[i]);
    high = std::max(high, right[i] < kInfinity ? right[i] : left[i]);
  }
  if (low > high) low = high = 0;

  // An item is an end's kind above its subject. Equal keys are in order of item, and so of kind,
  // which gives the rule for ties.
  const bool closed = times.closed();
  const std::array<const double*, 3> values{left, right, left};
  const std::uint32_t mask = (1U << subject_bits) - 1;
  return {
      2 * n,
      (std::size_t{3} << subject_bits) - 1,
      ordered_key(low),
      ordered_key(high),
      [=](std::size_t end) {
        const std::size_t i = end < n ? end : end - n;
        const Kind left_kind = closed || left[i] == right[i] ? kClosedLeft : kOpenLeft;
        return static_cast<std::uint32_t>((end < n ? left_kind : kRight) << subject_bits | i);
      },
      [=](std::uint32_t item) { return ordered_key(values[item >> subject_bits][item & mask]); }};
}

SortedItems sort_exact(const Times& times) {
  const double* time = times.left().data();
  return sort_by_key(times.size(), [time](std::uint32_t i) { return ordered_key(time[i]); });
}

Buffer<shared::Rank> rank_times(const Times& times) {
  Buffer<shared::Rank> ranks(times.size());
  std::uint32_t rank = 0;
  if (times.all_exact()) {
    const SortedItems sorted = sort_exact(times);
    for (std::size_t p = 0; p < sorted.size(); ++p) {
      rank += sorted.repeats(p) ? 0 : 2;
      ranks[sorted.item(p)] = {rank, rank};
    }
    return ranks;
  }
  const SortedEnds ends(times);
  for (std::size_t p = 0; p < ends.size(); ++p) {
    rank += ends.repeats(p) ? 0 : 2;
    shared::Rank& subject_rank = ranks[ends.subject(p)];
    (ends.is_right(p) ? subject_rank.high : subject_rank.low) = rank + (ends.is_open(p) ? 1 : 0);
  }
  return ranks;
}

}  // namespace censtau::core
