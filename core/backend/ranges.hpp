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
    kObserved,     // Each unit once.
    kLeaveOneOut,  // Replicate r lacks unit r.
    kBootstrap     // As many draws as units, with replacement.
  };

  Scheme scheme = kObserved;
  std::uint64_t seed = 0;
  std::uint64_t first = 0;
  std::size_t count = 1;

  bool operator==(const Replicates&) const = default;

  /// At most `most` of them, after the first `done`.
  [[nodiscard]] Replicates part(std::size_t done, std::size_t most) const {
    return {scheme, seed, first + done, most < count - done ? most : count - done};
  }

  /// The number under which the range's replicate r draws for other purposes.
  [[nodiscard]] std::uint64_t number(std::size_t r) const {
    return scheme == kBootstrap ? first + r : shared::kObservedReplicate;
  }
};

}  // namespace censtau::core
