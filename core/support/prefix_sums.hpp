#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "core/support/buffer.hpp"

namespace censtau::core {

/// Holds masses in numbered slots, and gives the total below any slot, both in O(log n).
///
/// Write a slot's number in base 8. A lower slot first differs from it at one digit, where it is
/// smaller. So each level of an 8-way tree stores, for each child, the mass of its earlier
/// siblings, and the total below a slot is the sum of one entry a level. A node is one cache line,
/// and unlike in a Fenwick tree every path is short and has the same length.
class PrefixSums {
 public:
  explicit PrefixSums(std::size_t slots) {
    std::size_t size = 0;
    for (std::size_t last = slots; levels_ == 0 || last > 0; last /= kFan) {
      starts_[levels_++] = size;
      size += (last / kFan + 1) * kFan;
    }
    sums_.assign(size, 0.0);
  }

  [[gnu::always_inline]] void prefetch(std::size_t slot) const {
    __builtin_prefetch(&sums_[slot]);
    __builtin_prefetch(sums_.data() + starts_[1] + slot / kFan);
  }

  [[gnu::always_inline]] void add(std::size_t slot, double mass) {
    double* const sums = sums_.data();
    for (std::size_t level = 0, levels = levels_; level < levels; ++level, slot /= kFan) {
      double* node = sums + starts_[level] + slot / kFan * kFan;
      const double* after = &kSteps[kFan - 1 - slot % kFan];
#pragma GCC unroll 4
      for (std::size_t child = 0; child < kFan; child += 2) {
        const Two sum = load_two(node + child) + mass * load_two(after + child);
        std::memcpy(node + child, &sum, sizeof sum);
      }
    }
  }

  /// The total mass in the slots strictly below `slot`, so ties with it are left out.
  [[nodiscard, gnu::always_inline]] double below(std::size_t slot) const {
    double sum = 0;
    for (std::size_t level = 0; level < levels_; ++level, slot /= kFan)
      sum += sums_[starts_[level] + slot];
    return sum;
  }

 private:
  /// Every processor has vectors of two doubles, but the compiler does not find them in `add`.
  using Two [[gnu::vector_size(2 * sizeof(double))]] = double;
  [[gnu::always_inline]] static Two load_two(const double* values) {
    Two two;
    std::memcpy(&two, values, sizeof two);
    return two;
  }

  static constexpr std::size_t kFan = 8;
  /// The eight values from kFan - 1 - c are 1 for the children after c, so `add` needs no branch.
  static constexpr std::array<double, 2 * kFan> kSteps{0, 0, 0, 0, 0, 0, 0, 0,
                                                       1, 1, 1, 1, 1, 1, 1, 1};

  Buffer<double> sums_;
  std::array<std::size_t, 11> starts_{};
  std::size_t levels_ = 0;
};

}  // namespace censtau::core
