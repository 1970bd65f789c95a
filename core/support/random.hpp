#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

#include "core/shared/impute.hpp"

namespace censtau::core {

/// A sequence of Philox random numbers, drawn on the host. Each `part` of a replicate has a
/// separate run of 2^34 words.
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

  /// Draws a uniform number strictly between 0 and 1.
  double uniform() {
    const std::uint32_t high = word();
    return shared::uniform_from(high, word());
  }

  double exponential() { return -std::log(uniform()); }

  /// Draws a standard normal number by the Box-Muller transform.
  double normal() {
    const double radius = std::sqrt(2 * exponential());
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

 private:
  std::uint64_t seed_;
  std::uint64_t stream_;
  std::uint64_t next_block_;
  shared::PhiloxBlock block_{};
  int used_ = 4;
};

}  // namespace censtau::core
