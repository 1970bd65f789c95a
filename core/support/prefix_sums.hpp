#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/support/buffer.hpp"

namespace censtau::core {

/// Masses in slots, and their sum below any slot. Each node is a cache line of running sums, so
/// unlike in a Fenwick tree there are few of them on a path, and always as many.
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
    for (std::size_t level = 0; level < levels_; ++level, slot /= kFan) {
      double* node = &sums_[starts_[level] + slot / kFan * kFan];
      const double* after = &kSteps[kFan - 1 - slot % kFan];
      for (std::size_t child = 0; child < kFan; ++child) node[child] += mass * after[child];
    }
  }

  [[nodiscard, gnu::always_inline]] double below(std::size_t slot) const {
    double sum = 0;
    for (std::size_t level = 0; level < levels_; ++level, slot /= kFan)
      sum += sums_[starts_[level] + slot];
    return sum;
  }

 private:
  static constexpr std::size_t kFan = 8;
  static constexpr std::array<double, 2 * kFan> kSteps{0, 0, 0, 0, 0, 0, 0, 0,
                                                       1, 1, 1, 1, 1, 1, 1, 1};

  Buffer<double> sums_;
  std::array<std::size_t, 11> starts_{};
  std::size_t levels_ = 0;
};

}  // namespace censtau::core
