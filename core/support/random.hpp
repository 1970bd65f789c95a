#pragma once

#include <cstdint>

#include "core/backend/shared/philox.hpp"

namespace censtau::core {

/// Draws in sequence, on the host. Each `part` of a replicate has 2^34 of its own.
class RandomStream {
 public:
  RandomStream(std::uint64_t seed, shared::Purpose purpose, std::uint64_t replicate,
               std::uint64_t part = 0)
      : seed_(seed), stream_(shared::subsequence(purpose, replicate)), next_block_(part << 32) {}

  std::uint32_t word() {
    if (used_ == 4) {
      block_ = shared::philox(seed_, stream_, next_block_++);
      used_ = 0;
    }
    return block_.word[used_++];
  }

  std::uint32_t below(std::uint32_t count) { return shared::pick(word(), count); }

  /// Strictly between 0 and 1.
  double uniform() {
    const std::uint64_t high = word();
    return (static_cast<double>(high << 20 | word() >> 12) + 0.5) * 0x1p-52;
  }

 private:
  std::uint64_t seed_;
  std::uint64_t stream_;
  std::uint64_t next_block_;
  shared::PhiloxBlock block_{};
  int used_ = 4;
};

}  // namespace censtau::core
