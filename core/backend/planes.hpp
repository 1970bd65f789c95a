// The pair counts of many columns at once. A column's pairs of subjects (i, j) are held as two
// planes of bits: `before` is 1 if i is known to be before j, and `ordered` is 1 if either is known
// to be before the other. A tied pair is not ordered. For two columns x and y,
//   concordant + discordant = popcount(ordered_x & ordered_y),
//   discordant              = popcount(ordered_x & ordered_y & (before_x ^ before_y)).
// tests/parity/cpu_test.cpp checks the counts.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/support/buffer.hpp"

namespace censtau::core {

/// Ranks are below four times the number of subjects, so this limit keeps them within 15 bits.
inline constexpr std::size_t kMostPlaneSubjects = 8000;

/// The ends of shared::Rank, one column after another. A missing value spans all ranks.
struct ShortRanks {
  std::span<const std::int16_t> low;
  std::span<const std::int16_t> high;
};

/// A block of the matrix of counts. Its cell (r, c) pairs column r of `down` with column c of
/// `across`.
struct PlaneTile {
  [[nodiscard]] std::size_t rows() const { return down.low.size() / subjects; }
  [[nodiscard]] std::size_t columns() const { return across.low.size() / subjects; }
  /// The distance from one cell's counts by subject to the next cell's.
  [[nodiscard]] std::size_t subject_stride() const { return (subjects + 31) / 32 * 32; }

  std::size_t subjects;
  ShortRanks down;
  ShortRanks across;
  /// If set, `down` and `across` are the same columns, and only the cells above the diagonal are
  /// read.
  bool upper = false;
  /// If set, every pair is ordered in every column, so `ordered` is not counted.
  bool distinct = false;
  bool per_subject = false;
};

/// The pairs that are ordered in both columns, and those of them that are discordant.
template <class Count>
struct Orders {
  Buffer<Count> ordered;
  Buffer<Count> discordant;
};

/// Cells follow each other row by row. PlaneTile::per_subject says which member is filled.
struct PlaneCounts {
  Orders<std::uint32_t> totals;
  Orders<std::uint16_t> by_subject;
};

}  // namespace censtau::core
