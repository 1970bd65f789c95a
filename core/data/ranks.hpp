#pragma once

#include <cstdint>

#include "core/data/key_sort.hpp"
#include "core/data/times.hpp"
#include "core/shared/order.hpp"

namespace censtau::core {

/// The 2n ends of a time, ordered so that i is before j exactly when i's right end comes before j's
/// left end. At equal values the order is closed left ends (with those of exact times), right ends,
/// and then open left ends. So (7, 8] is before (8, 9], but [7, 8] is not before [8, 9].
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
  enum Kind : std::uint32_t { kClosedLeft, kRight, kOpenLeft };

  static SortedItems sort(const Times& times, int subject_bits);
  [[nodiscard]] std::uint32_t kind(std::size_t position) const {
    return items_.item(position) >> subject_bits_;
  }

  int subject_bits_;
  SortedItems items_;
};

/// Sorts the subjects by a time that is exact for all of them.
SortedItems sort_exact(const Times& times);

/// Returns each subject's ends as ranks. The k-th distinct value has the rank 2k, and an open left
/// end there has 2k + 1, so i is before j exactly when i's high rank is below j's low rank.
Buffer<shared::Rank> rank_times(const Times& times);

}  // namespace censtau::core
