#include "cuda/pair_operations.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "core/data/ranks.hpp"
#include "cuda/batching.hpp"
#include "cuda/kernels/pairs.hpp"
#include "cuda/kernels/ranks.hpp"
#include "cuda/kernels/sorted_pairs.hpp"

namespace censtau::cuda {
namespace {

using shared::Rank;

/// Ranks each time, and stores them on the device one time after another.
DeviceArray<Rank> upload_ranks(const Call& call, std::span<const core::Times> times) {
  const Stream& stream = call.stream;
  const std::size_t n = times.front().size();
  DeviceArray<Rank> ranks(stream, n * times.size());
  for (std::size_t t = 0; t < times.size(); ++t) {
    if (n <= call.limits.subjects_ranked_on_host) {
      upload<Rank>(stream, core::rank_times(times[t]), ranks.data() + t * n);
      continue;
    }
    const DeviceArray<double> left(stream, times[t].left());
    const DeviceArray<double> right(
        stream, times[t].all_exact() ? times[t].right().first(0) : times[t].right());
    rank_times(stream, n, left.data(), right.size() > 0 ? right.data() : left.data(),
               times[t].closed(), ranks.data() + t * n);
    stream.pace(stream.pacing().seconds({.bytes = 600 * static_cast<double>(n)}));
  }
  return ranks;
}

/// Returns the largest power of two that divides every weight. Sums of the weights are exact, so
/// they are whole multiples of it that fit 64 bits.
double common_unit(std::span<const double> weights) {
  int lowest = INT32_MAX;
  for (const double weight : weights) {
    if (weight == 0) continue;
    int exponent = 0;
    const auto digits = static_cast<std::uint64_t>(std::ldexp(std::frexp(weight, &exponent), 53));
    lowest = std::min(lowest, exponent - 53 + std::countr_zero(digits));
  }
  return lowest == INT32_MAX ? 1 : std::ldexp(1.0, lowest);
}

DeviceArray<std::uint64_t> upload_whole(const Stream& stream, std::span<const double> weights,
                                        double unit) {
  core::Buffer<std::uint64_t> whole(weights.size());
  std::ranges::transform(weights, whole.begin(), [unit](double weight) {
    return static_cast<std::uint64_t>(weight / unit);
  });
  return {stream, std::span<const std::uint64_t>(whole)};
}

/// Ranks and orders each time once, and then sums the pairs of times in batches.
class PairJob {
 public:
  PairJob(const Call& call, const core::PairBatch& batch)
      : stream_(call.stream),
        batch_(batch),
        n_(batch.times.front().size()),
        tiled_(call.limits.tiled_subjects ? n_ <= *call.limits.tiled_subjects
                                          : core::compares_all_pairs(batch)),
        ranks_(upload_ranks(call, batch.times)),
        weights_(stream_, batch.weights),
        unit_(common_unit(batch.weights)),
        whole_weights_(upload_whole(stream_, batch.weights, unit_)),
        pairs_(stream_, batch.pairs),
        tied_(batch.times.size()) {
    // This many subjects fill any device, and their sums take little of the host's memory.
    constexpr std::size_t kMostSubjects = std::size_t{1} << 22;
    at_once_ = std::clamp<std::size_t>(kMostSubjects / n_, 1, call.limits.replicates);
    if (tiled_) at_once_ = stream_.pacing().fitting(core::compare_work(n_, weighted()), at_once_);
    if (!tiled_) order_first_times();
    if (batch.ties) weigh_ties_of_each_time();
  }

  /// Returns the sums of as many pairs of times, from `first` on, as fit at once.
  std::vector<core::PairSums> next(std::size_t first) {
    const std::size_t bytes_each = (tiled_ ? 60 : weighted() ? 280 : 180) * n_;
    return fit_batch(stream_, std::min(at_once_, batch_.pairs.size() - first), bytes_each,
                     [&](std::size_t count) {
                       std::vector<core::PairSums> results = count_orders(first, count);
                       add_ties(batch_.pairs.subspan(first, count), results);
                       return results;
                     });
  }

 private:
  using Rows = std::vector<core::Buffer<double>>;

  [[nodiscard]] bool weighted() const { return !batch_.weights.empty(); }
  [[nodiscard]] RankedTimes times() const {
    return {n_, ranks_.data(), weights_.data(), whole_weights_.data(), unit_};
  }

  [[nodiscard]] Rows fetch_rows(const DeviceArray<double>& from) const {
    core::Buffer<double> all(from.size());
    download(stream_, from.data(), std::span(all));
    Rows rows;
    for (const double* row = all.data(); row != all.data() + all.size(); row += n_)
      rows.emplace_back(row, row + n_);
    return rows;
  }

  void order_first_times() {
    orders_ = {stream_, kOrderEntries * ranks_.size()};
    std::vector<bool> done(batch_.times.size());
    for (const core::TimePair pair : batch_.pairs) {
      if (done[pair.x]) continue;
      done[pair.x] = true;
      order_time(stream_, n_, ranks_.data() + pair.x * n_,
                 orders_.data() + kOrderEntries * pair.x * n_);
    }
  }

  [[nodiscard]] Rows ties_of(std::span<const core::TimePair> pairs, bool one_time) const {
    if (pairs.empty()) return {};
    const DeviceArray<core::TimePair> held(stream_, pairs);
    const DeviceArray<double> tied(stream_, pairs.size() * n_);
    weigh_ties(stream_, times(), held.data(), pairs.size(), one_time, tied.data());
    return fetch_rows(tied);
  }

  /// Finds the weight tied with each subject in each time. The row of a time without ties is left
  /// empty.
  void weigh_ties_of_each_time() {
    std::vector<bool> used(tied_.size());
    for (const core::TimePair pair : batch_.pairs) used[pair.x] = used[pair.y] = true;
    std::vector<core::TimePair> selves;
    for (std::size_t t = 0; t < used.size(); ++t) {
      if (used[t] && batch_.times[t].censoring().exact > 1) selves.push_back({t, t});
    }
    for (std::span left(selves); !left.empty();) {
      Rows rows = fit_batch(stream_, std::min(at_once_, left.size()), 50 * n_,
                            [&](std::size_t count) { return ties_of(left.first(count), true); });
      for (std::size_t r = 0; r < rows.size(); ++r) {
        if (std::ranges::max(rows[r]) > 0) tied_[left[r].x] = std::move(rows[r]);
      }
      left = left.subspan(rows.size());
    }
  }

  [[nodiscard]] std::vector<core::PairSums> count_orders(std::size_t first,
                                                         std::size_t count) const {
    const DeviceArray<double> sums(stream_, 2 * count * n_);
    DeviceArray<unsigned long long> totals(stream_, 2 * count);
    totals.zero(stream_);
    const PairOutput output{sums.data(), totals.data()};
    if (tiled_) {
      compare_pairs(stream_, times(), pairs_.data() + first, count, output);
    } else {
      count_by_sorting(stream_, times(), orders_.data(), pairs_.data() + first, count,
                       core::sorting_round_work(n_, weighted()), output);
    }
    std::vector<unsigned long long> host_totals(2 * count);
    download(stream_, totals.data(), std::span(host_totals));
    Rows rows = batch_.per_subject || weighted() ? fetch_rows(sums) : Rows(2 * count);
    std::vector<core::PairSums> results(count);
    for (std::size_t p = 0; p < count; ++p) {
      // Each pair was counted once from each of its two subjects.
      results[p].concordant = host_totals[2 * p] / 2;
      results[p].discordant = host_totals[2 * p + 1] / 2;
      results[p].concordant_with = std::move(rows[2 * p]);
      results[p].discordant_with = std::move(rows[2 * p + 1]);
    }
    return results;
  }

  void add_ties(std::span<const core::TimePair> pairs, std::span<core::PairSums> results) const {
    std::vector<core::TimePair> both_tied;
    std::vector<std::size_t> places;
    for (std::size_t p = 0; p < pairs.size(); ++p) {
      results[p].tied_x_with = tied_[pairs[p].x];
      results[p].tied_y_with = tied_[pairs[p].y];
      if (tied_[pairs[p].x].empty() || tied_[pairs[p].y].empty()) continue;
      both_tied.push_back(pairs[p]);
      places.push_back(p);
    }
    Rows rows = ties_of(both_tied, false);
    for (std::size_t r = 0; r < rows.size(); ++r)
      results[places[r]].tied_both_with = std::move(rows[r]);
  }

  const Stream& stream_;
  const core::PairBatch& batch_;
  std::size_t n_;
  bool tiled_;
  std::size_t at_once_ = 1;
  DeviceArray<Rank> ranks_;
  DeviceArray<double> weights_;
  double unit_;
  DeviceArray<std::uint64_t> whole_weights_;
  DeviceArray<core::TimePair> pairs_;
  DeviceArray<std::uint32_t> orders_;
  Rows tied_;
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
    // The stream is unlocked here, because a consumer may itself use the backend.
    call.workers.for_each(results.size(), [&](std::size_t p) { consume(first + p, results[p]); });
    first += results.size();
  }
}

void score_pairs(const Call& call, const core::Times& x, const core::Times& y,
                 const core::Tile& tile, std::span<std::int8_t> scores) {
  if (scores.empty()) return;
  const Stream& stream = call.stream;
  const Stream::Turn turn(call.stream);
  const DeviceArray<Rank> ranks = upload_ranks(call, std::array{x, y});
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
