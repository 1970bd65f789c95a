#include "cuda/pair_operations.hpp"

#include <array>

#include "cuda/batching.hpp"
#include "cuda/kernels/pairs.hpp"
#include "cuda/kernels/sorted_pairs.hpp"

namespace censtau::cuda {
namespace {

using shared::Rank;

/// The ranks of each time, one time after another.
DeviceArray<Rank> upload_ranks(const Stream& stream, std::span<const core::Times> times) {
  const std::size_t n = times.front().size();
  DeviceArray<Rank> ranks(stream, n * times.size());
  for (std::size_t t = 0; t < times.size(); ++t) {
    const DeviceArray<double> left(stream, times[t].left());
    const DeviceArray<double> right(
        stream, times[t].all_exact() ? times[t].right().first(0) : times[t].right());
    rank_times(stream, n, left.data(), right.size() > 0 ? right.data() : left.data(),
               times[t].closed(), ranks.data() + t * n);
  }
  return ranks;
}

class PairJob {
 public:
  PairJob(const Call& call, const core::PairBatch& batch)
      : stream_(call.stream),
        batch_(batch),
        n_(batch.times.front().size()),
        tiled_(n_ <= call.limits.tiled_subjects),
        ranks_(upload_ranks(stream_, batch.times)),
        weights_(stream_, batch.weights),
        pairs_(stream_, batch.pairs),
        ties_(stream_, n_) {
    // Past the tiled kernel's sizes, one pair fills the device.
    constexpr std::size_t kMostPairs = 1024;
    const std::size_t wanted = tiled_ ? std::min(batch.pairs.size(), kMostPairs) : 1;
    sums_ = fit_batch(stream_, wanted, 4 * n_ * sizeof(double), [&](std::size_t pairs) {
      return DeviceArray<double>(stream_, 2 * pairs * n_);
    });
    totals_ = DeviceArray<unsigned long long>(stream_, sums_.size() / n_);
  }

  /// The sums of as many pairs, from `first` on, as fit at once.
  std::vector<core::PairSums> next(std::size_t first) {
    std::vector<core::PairSums> results(std::min(totals_.size() / 2, batch_.pairs.size() - first));
    totals_.zero(stream_);
    const PairOutput output{sums_.data(), totals_.data()};
    if (tiled_) {
      compare_pairs(stream_, {n_, ranks_.data(), weights_.data()}, pairs_.data() + first,
                    results.size(), output);
    } else {
      count_by_sorting(stream_, n_, ranks_of(batch_.pairs[first].x),
                       ranks_of(batch_.pairs[first].y), weights_.data(), output);
    }
    std::vector<unsigned long long> totals(2 * results.size());
    download(stream_, totals_.data(), std::span(totals));
    for (std::size_t p = 0; p < results.size(); ++p) {
      // Each pair was met from both of its ends.
      results[p].concordant = totals[2 * p] / 2;
      results[p].discordant = totals[2 * p + 1] / 2;
      if (batch_.per_subject || !batch_.weights.empty()) {
        results[p].concordant_with = fetch(sums_.data() + 2 * p * n_);
        results[p].discordant_with = fetch(sums_.data() + (2 * p + 1) * n_);
      }
      const core::TimePair pair = batch_.pairs[first + p];
      results[p].tied_x_with = tied(pair.x, pair.x);
      results[p].tied_y_with = tied(pair.y, pair.y);
      results[p].tied_both_with = tied(pair.x, pair.y);
    }
    return results;
  }

 private:
  [[nodiscard]] const Rank* ranks_of(std::size_t time) const { return ranks_.data() + time * n_; }

  core::Buffer<double> fetch(const double* from) const {
    core::Buffer<double> values(n_);
    download(stream_, from, std::span(values));
    return values;
  }

  core::Buffer<double> tied(std::size_t a, std::size_t b) {
    if (!batch_.ties ||
        std::min(batch_.times[a].censoring().exact, batch_.times[b].censoring().exact) < 2)
      return {};
    weigh_ties(stream_, n_, ranks_of(a), ranks_of(b), weights_.data(), ties_.data());
    return fetch(ties_.data());
  }

  const Stream& stream_;
  const core::PairBatch& batch_;
  std::size_t n_;
  bool tiled_;
  DeviceArray<Rank> ranks_;
  DeviceArray<double> weights_;
  DeviceArray<core::TimePair> pairs_;
  DeviceArray<double> ties_;
  DeviceArray<double> sums_;
  DeviceArray<unsigned long long> totals_;
};

}  // namespace

void sum_pairs(const Call& call, const core::PairBatch& batch,
               const core::Backend::PairConsumer& consume) {
  std::optional<PairJob> job;
  for (std::size_t first = 0; first < batch.pairs.size();) {
    std::vector<core::PairSums> results(1);
    if (batch.times.front().size() > 0) {
      const Stream::Turn turn(call.stream);
      if (!job) job.emplace(call, batch);
      results = job->next(first);
    }
    // Outside the turn: a consumer may use the backend in its turn.
    call.workers.for_each(results.size(), [&](std::size_t p) { consume(first + p, results[p]); });
    first += results.size();
  }
}

void score_pairs(const Call& call, const core::Times& x, const core::Times& y,
                 const core::Tile& tile, std::span<std::int8_t> scores) {
  if (scores.empty()) return;
  const Stream& stream = call.stream;
  const Stream::Turn turn(call.stream);
  const DeviceArray<Rank> ranks = upload_ranks(stream, std::array{x, y});
  const std::size_t wanted =
      std::clamp<std::size_t>(call.limits.score_bytes / tile.columns, 1, tile.rows);
  const auto band = fit_batch(stream, wanted, tile.columns, [&](std::size_t rows) {
    return DeviceArray<std::int8_t>(stream, rows * tile.columns);
  });
  for (std::size_t done = 0; done < tile.rows;) {
    const std::size_t rows = std::min(band.size() / tile.columns, tile.rows - done);
    write_scores(stream, ranks.data(), ranks.data() + x.size(),
                 {tile.first_row + done, rows, tile.first_column, tile.columns}, band.data());
    download(stream, band.data(), scores.subspan(done * tile.columns, rows * tile.columns));
    done += rows;
    call.workers.poll();
  }
}

}  // namespace censtau::cuda
