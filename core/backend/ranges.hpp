// The small descriptions of work that are passed on to kernels as they are.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/shared/philox.hpp"

namespace censtau::core {

struct TimePair {
  std::size_t x;
  std::size_t y;
};

struct Tile {
  std::size_t first_row;
  std::size_t rows;
  std::size_t first_column;
  std::size_t columns;
};

/// A range of replicates, each a vector of multiplicities over the units.
struct Replicates {
  enum Scheme {
    kObserved,     // Each unit is taken once.
    kLeaveOneOut,  // Replicate r lacks unit r.
    kBootstrap     // Units are drawn with replacement, as many times as there are units.
  };

  Scheme scheme = kObserved;
  std::uint64_t seed = 0;
  std::uint64_t first = 0;
  std::size_t count = 1;

  bool operator==(const Replicates&) const = default;

  /// Returns at most `most` of the replicates, after the first `done`.
  [[nodiscard]] Replicates part(std::size_t done, std::size_t most) const {
    return {scheme, seed, first + done, most < count - done ? most : count - done};
  }

  /// The number of the random stream from which the range's replicate r makes any other draws.
  [[nodiscard]] std::uint64_t number(std::size_t r) const {
    return scheme == kBootstrap ? first + r : shared::kObservedReplicate;
  }
};

}  // namespace censtau::core
