#include "cuda/score_operation.hpp"

#include "core/backend/costs.hpp"
#include "cuda/batching.hpp"
#include "cuda/kernels/scores.hpp"

namespace censtau::cuda {
namespace {

struct ScoreMemory {
  std::size_t scores;
  DeviceArray<double> values;
  DeviceArray<std::uint64_t> keys;
  DeviceArray<std::uint32_t> items;
  DeviceArray<unsigned long long> trees;
  DeviceArray<shared::ScoreSums> sums;
};

}  // namespace

void sum_scores(const Call& call, const core::ScoreBatch& batch,
                const core::ScoreConsumer& consume) {
  const Stream& stream = call.stream;
  Stream::Turn turn(call.stream);
  const std::size_t n = batch.subjects();
  const std::size_t sets = batch.pairs.size();
  std::vector<DeviceArray<shared::PairRoles>> roles;
  std::size_t most_slots = 0;
  for (const core::ComparablePairs& pairs : batch.pairs) {
    roles.emplace_back(stream, std::span<const shared::PairRoles>(pairs.subjects));
    most_slots = std::max<std::size_t>(most_slots, pairs.slots);
  }
  // The host holds a batch's sums too, and these many take 400 MB for each set.
  constexpr std::size_t kMostValues = std::size_t{1} << 24;
  // A subject takes about this much, including the sort's scratch memory.
  constexpr std::size_t kBytesEach = 100;
  const core::Work work = core::score_work(batch);
  const std::size_t wanted =
      stream.pacing().fitting(work, std::min({batch.scores.size(), call.limits.replicates,
                                              std::max<std::size_t>(1, kMostValues / n)}));
  ScoreMemory memory = fit_batch(stream, wanted, kBytesEach * n, [&](std::size_t count) {
    return ScoreMemory{count,
                       {stream, count * n},
                       {stream, count * n},
                       {stream, count * n},
                       {stream, count * 2 * (most_slots + 1)},
                       {stream, count * sets * n}};
  });
  core::Buffer<double> values(memory.scores * n);
  core::Buffer<shared::ScoreSums> sums(memory.scores * sets * n);
  // One block walks through a score, so a long one takes several launches.
  const std::size_t cuts = stream.pacing().cuts(work.chain_seconds());
  const std::size_t piece = (n + cuts - 1) / cuts;

  for (std::size_t done = 0; done < batch.scores.size(); done += memory.scores) {
    const std::size_t count = std::min(memory.scores, batch.scores.size() - done);
    for (std::size_t s = 0; s < count; ++s) {
      for (std::size_t i = 0; i < n; ++i)
        values[s * n + i] = batch.scores[done + s][batch.rows.empty() ? i : batch.rows[i]];
    }
    upload(stream, std::span<const double>(values).first(count * n), memory.values.data());
    const SortedScores sorted{n, count, memory.values.data(), memory.keys.data(),
                              memory.items.data()};
    sort_scores(stream, sorted);
    memory.sums.zero(stream);
    for (std::size_t set = 0; set < sets; ++set) {
      memory.trees.zero(stream);
      for (std::size_t begin = 0; begin < n; begin += piece) {
        sweep_scores(stream,
                     {sorted, roles[set].data(), batch.pairs[set].slots, memory.trees.data(),
                      memory.sums.data() + set * n, sets * n, begin, std::min(n, begin + piece)});
        stream.pace(work.chain_seconds() / static_cast<double>(cuts));
      }
    }
    download(stream, memory.sums.data(), std::span(sums).first(count * sets * n));
    turn.while_unlocked([&] {
      call.workers.for_each(count, [&](std::size_t s) {
        consume(done + s, std::span(sums).subspan(s * sets * n, sets * n));
      });
    });
  }
}

}  // namespace censtau::cuda
