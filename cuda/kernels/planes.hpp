// The pair counts of core/backend/planes.hpp on a device. The subjects stand round a circle, and a
// word holds a subject's orders with 32 of those that follow it.
#pragma once

#include <cstdint>

#include "core/shared/host_device.hpp"
#include "cuda/memory.hpp"

namespace censtau::cuda {

struct alignas(8) PlaneWord {
  std::uint32_t before;
  std::uint32_t ordered;
};

/// The subjects whose words are held at once.
struct PlaneChunk {
  /// These are the numbers of words of one subject, and of one column.
  [[nodiscard]] CENSTAU_SHARED std::size_t run() const { return (reach + 31) / 32; }
  [[nodiscard]] CENSTAU_SHARED std::size_t words() const { return count * run(); }

  std::size_t subjects;
  /// A subject's partners are all the others if `per_subject`, and otherwise half of them, so that
  /// each pair is met once.
  std::size_t reach;
  bool per_subject;
  std::size_t first = 0;
  std::size_t count = 0;
};

struct PlaneSide {
  PlaneWord* words;  // The columns follow one another.
  std::size_t columns;
};

/// Totals are added to; counts by subject are written.
template <class Count>
struct PlaneOutput {
  Count* ordered;
  Count* discordant;
  std::size_t stride;  // This is the distance from one cell to the next.
  bool upper;
};

void make_planes(const Stream& stream, PlaneChunk chunk, const std::int16_t* low,
                 const std::int16_t* high, PlaneSide side);

void count_bits(const Stream& stream, PlaneChunk chunk, PlaneSide down, PlaneSide across,
                PlaneOutput<std::uint32_t> totals);
void count_bits(const Stream& stream, PlaneChunk chunk, PlaneSide down, PlaneSide across,
                PlaneOutput<std::uint16_t> by_subject);

}  // namespace censtau::cuda
