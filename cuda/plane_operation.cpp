#include "cuda/plane_operation.hpp"

#include <algorithm>
#include <array>

#include "cuda/batching.hpp"
#include "cuda/kernels/planes.hpp"

namespace censtau::cuda {
namespace {

template <class Count>
void count_tile(const Call& call, const core::PlaneTile& tile, std::size_t cell_stride,
                core::Orders<Count>& counts) {
  const Stream& stream = call.stream;
  const Stream::Turn turn(call.stream);
  const std::size_t n = tile.subjects;
  const std::size_t size = tile.rows() * tile.columns() * cell_stride;
  const std::array ranks{DeviceArray<std::int16_t>(stream, tile.down.low),
                         DeviceArray<std::int16_t>(stream, tile.down.high),
                         DeviceArray<std::int16_t>(stream, tile.across.low),
                         DeviceArray<std::int16_t>(stream, tile.across.high)};
  // The counts of ordered pairs come first, and then those of discordant pairs.
  DeviceArray<Count> device_counts(stream, 2 * size);
  device_counts.zero(stream);

  PlaneChunk chunk{n, tile.per_subject ? n - 1 : n / 2, tile.per_subject};
  const std::size_t words = (tile.rows() + tile.columns()) * chunk.run();
  const std::size_t wanted = stream.pacing().fitting(
      core::plane_work(tile),
      std::clamp<std::size_t>(call.limits.score_bytes / (words * sizeof(PlaneWord)), 1, n));
  const auto planes = fit_batch(
      stream, wanted, words * sizeof(PlaneWord),
      [&](std::size_t subjects) { return DeviceArray<PlaneWord>(stream, subjects * words); });
  for (; chunk.first < n; chunk.first += chunk.count) {
    chunk.count = std::min(planes.size() / words, n - chunk.first);
    const PlaneSide down{planes.data(), tile.rows()};
    const PlaneSide across{down.words + down.columns * chunk.words(), tile.columns()};
    make_planes(stream, chunk, ranks[0].data(), ranks[1].data(), down);
    make_planes(stream, chunk, ranks[2].data(), ranks[3].data(), across);
    count_bits(stream, chunk, down, across,
               PlaneOutput<Count>{device_counts.data(), device_counts.data() + size, cell_stride,
                                  tile.upper});
    stream.pace(
        stream.pacing().seconds(core::plane_work(tile).times(static_cast<double>(chunk.count))));
  }
  counts.ordered.resize(tile.distinct ? 0 : size);
  counts.discordant.resize(size);
  download(stream, device_counts.data(), std::span(counts.ordered));
  download(stream, device_counts.data() + size, std::span(counts.discordant));
}

}  // namespace

void multiply_planes(const Call& call, const core::PlaneTile& tile, core::PlaneCounts& counts) {
  tile.per_subject ? count_tile(call, tile, tile.subject_stride(), counts.by_subject)
                   : count_tile(call, tile, 1, counts.totals);
}

}  // namespace censtau::cuda
