#pragma once

#include <cstdint>

#include "core/data/key_sort.hpp"
#include "core/data/times.hpp"
#include "core/shared/order.hpp"

namespace censtau::core {

/// The 2n ends of a time, ordered so that i is before j exactly when i's right end comes before j's
/// left end. At equal values: left ends that the set holds, right ends, then open left ends.
class SortedEnds {
 public:
  explicit SortedEnds(const Times& times);

  [[nodiscard]] std::size_t size() const { return items_.size(); }
  [[nodiscard]] std::uint32_t subject(std::size_t position) const {
    return items_.item(position) & ((1U << subject_bits_) - 1);
  }
  [[nodiscard]] bool is_right(std::size_t position) const { return kind(position) == kRight; }
  [[nodiscard]] bool is_open(std::size_t position) const { return kind(position) == kOpenLeft; }
  /// Whether the end has the same value as the one before it.
  [[nodiscard]] bool repeats(std::size_t position) const { return items_.repeats(position); }

 private:
  enum Kind : std::uint32_t { kHeldLeft, kRight, kOpenLeft };

  static SortedItems sort(const Times& times, int subject_bits);
  [[nodiscard]] std::uint32_t kind(std::size_t position) const {
    return items_.item(position) >> subject_bits_;
  }

  int subject_bits_;
  SortedItems items_;
};

/// Subjects in order of time, for a time that is exact for all.
SortedItems sort_exact(const Times& times);

/// Each subject's ends as integers that keep the order and the ties, and nothing else.
Buffer<shared::Rank> rank_times(const Times& times);

}  // namespace censtau::core
