// The pair counts of many columns at once. Each column's pair orders are two planes of bits:
// whether a pair is ordered, and which way. Two columns' counts are population counts of ANDs and
// XORs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/support/buffer.hpp"

namespace censtau::core {

/// Keeps every rank within 15 bits.
inline constexpr std::size_t kMostPlaneSubjects = 8000;

/// The ends of shared::Rank, one column after another. A missing value spans all ranks.
struct ShortRanks {
  std::span<const std::int16_t> low;
  std::span<const std::int16_t> high;
};

struct PlaneTile {
  [[nodiscard]] std::size_t rows() const { return down.low.size() / subjects; }
  [[nodiscard]] std::size_t columns() const { return across.low.size() / subjects; }
  /// From one cell's counts by subject to the next one's.
  [[nodiscard]] std::size_t subject_stride() const { return (subjects + 31) / 32 * 32; }

  std::size_t subjects;
  ShortRanks down;
  ShortRanks across;
  /// The two are the same columns, and only the cells above the diagonal are read.
  bool upper = false;
  /// Every pair is ordered in every column, so that `ordered` is not counted.
  bool distinct = false;
  bool per_subject = false;
};

/// The pairs that are ordered in both columns, and those of them that are discordant.
template <class Count>
struct Orders {
  Buffer<Count> ordered;
  Buffer<Count> discordant;
};

/// Cells follow each other row by row. Only one of the two is filled.
struct PlaneCounts {
  Orders<std::uint32_t> totals;
  Orders<std::uint16_t> by_subject;
};

}  // namespace censtau::core
