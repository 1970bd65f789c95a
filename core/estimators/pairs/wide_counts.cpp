#include "core/estimators/pairs/wide_counts.hpp"

#include <fmt/core.h>

#include <mutex>

#include "core/data/ranks.hpp"
#include "core/estimators/pairs/wide_cells.hpp"
#include "core/support/failure.hpp"

namespace censtau::core {
namespace {

/// A tile's rows, or its columns.
struct WideSide {
  WideSide(std::span<const Times> side_times, bool wants_residuals, const Context& context)
      : times(side_times), subjects(side_times.front().size()), summaries(side_times.size()) {
    low.resize(subjects <= kMostPlaneSubjects ? side_times.size() * subjects : 0);
    high.resize(low.size());
    context.workers.for_each(side_times.size(), [&](std::size_t t) {
      const Buffer<shared::Rank> ranks = rank_times(side_times[t]);
      summaries[t] = std::make_unique<WideColumn>(side_times[t], ranks);
      if (wants_residuals && side_times[t].missing() + 1 < subjects) {
        summaries[t]->residuals.emplace(
            side_times[t].subset(summaries[t]->rows_with(*summaries[t])), std::span<const double>(),
            context);
      }
      for (std::size_t i = 0; i < subjects && !low.empty(); ++i) {
        low[t * subjects + i] = static_cast<std::int16_t>(ranks[i].low);
        high[t * subjects + i] = static_cast<std::int16_t>(ranks[i].high);
      }
    });
  }

  [[nodiscard]] ShortRanks ranks(std::size_t first, std::size_t count) const {
    return {std::span(low).subspan(first * subjects, count * subjects),
            std::span(high).subspan(first * subjects, count * subjects)};
  }
  [[nodiscard]] bool distinct(std::size_t first, std::size_t count) const {
    return std::ranges::all_of(std::span(summaries).subspan(first, count), &WideColumn::distinct);
  }

  std::span<const Times> times;
  std::size_t subjects;
  std::vector<std::unique_ptr<WideColumn>> summaries;
  Buffer<std::int16_t> low;
  Buffer<std::int16_t> high;
};

using WarningTallies = std::array<CellTally, kCellWarningCodes.size()>;

class WideJob {
 public:
  WideJob(const WideSide& rows, const WideSide& columns, const DenseTile& tile,
          const Context& context)
      : rows_(rows),
        columns_(columns),
        tile_(tile),
        context_(context),
        n_(rows.subjects),
        wanted_{context.method, tile.se != nullptr && context.options[kSe] == CENSTAU_SE_JACKKNIFE,
                tile.p_value != nullptr} {}

  [[nodiscard]] Counting cheaper() const {
    if (n_ > kMostPlaneSubjects) return Counting::kSweep;
    if (context_.backend.kind() != CENSTAU_BACKEND_CPU) return Counting::kPlanes;
    // The costs are in units of the time for one SIMD vector of a plane. Their constants were
    // measured with the option `counting`.
    const bool distinct = rows_.distinct(0, tile_.rows) && columns_.distinct(0, tile_.columns);
    const auto n = static_cast<double>(n_);
    const double bits = context_.simd == CENSTAU_SIMD_AVX512 ? 512
                        : context_.simd == CENSTAU_SIMD_AVX2 ? 256
                                                             : 128;
    const auto setup_share = [&](std::size_t count) {
      return 12.0 / static_cast<double>(std::min(count, side(Counting::kPlanes)));
    };
    const double planes = n * n / 2 / bits * (distinct ? 1 : 2.2) * (wanted_.se ? 2.2 : 1) *
                          (1 + setup_share(tile_.rows) + setup_share(tile_.columns));
    const double sweep = 300 + n * (wanted_.se ? (distinct ? 19 : 28) : (distinct ? 4 : 15));
    return planes < sweep ? Counting::kPlanes : Counting::kSweep;
  }

  void run(Counting counting, CellTallies& tallies) {
    const std::vector<Tile> blocks = cut(side(counting));
    context_.workers.for_each_with(blocks.size(), [&]() -> Workers::Task {
      return [&, counts = PlaneCounts()](std::size_t b) mutable {
        counting == Counting::kPlanes ? by_planes(blocks[b], counts) : by_sweeps(blocks[b]);
        if (tile_.symmetric()) tile_.mirror(blocks[b]);
        context_.workers.advance(1 / static_cast<double>(blocks.size()));
      };
    });
    for (std::size_t d = 0; d < warnings_.size(); ++d) {
      if (warnings_[d].count > 0) tallies[kCellWarningCodes[d]].add(warnings_[d]);
    }
  }

 private:
  /// The side of a block of cells: as large as keeps its counts near the caches, or its sorted
  /// times in little memory.
  [[nodiscard]] std::size_t side(Counting counting) const {
    constexpr std::size_t kWidest = 256;
    const std::size_t fitting = counting == Counting::kSweep ? 2'000'000 / n_
                                : wanted_.se ? static_cast<std::size_t>(std::sqrt(2'000'000 / n_))
                                             : kWidest;
    return std::clamp<std::size_t>(fitting, 8, kWidest);
  }

  /// Cuts the tile into blocks, halving their side until there are enough for every thread.
  [[nodiscard]] std::vector<Tile> cut(std::size_t side) const {
    std::vector<Tile> blocks;
    for (; blocks.empty() ||
           (side >= 32 && std::ssize(blocks) < 4L * (context_.workers.threads() - 1));
         side /= 2) {
      blocks.clear();
      for (std::size_t r = 0; r < tile_.rows; r += side) {
        for (std::size_t c = tile_.symmetric() ? r : 0; c < tile_.columns; c += side)
          blocks.push_back(
              {r, std::min(side, tile_.rows - r), c, std::min(side, tile_.columns - c)});
      }
    }
    return blocks;
  }

  [[nodiscard]] bool is_wanted(std::size_t r, std::size_t c) const {
    return tile_.symmetric() ? r < c : tile_.first_row + r != tile_.first_column + c;
  }

  void record(std::size_t r, std::size_t c, const WideCell& cell, WarningTallies& warnings) const {
    tile_.put(r, c, cell.estimate, cell.se, cell.p_value, cell.n);
    for (unsigned rest = cell.warnings; rest != 0; rest &= rest - 1)
      warnings[std::countr_zero(rest)].add({1, tile_.pair(r, c)});
  }

  void merge(const WarningTallies& warnings) {
    const std::lock_guard lock(mutex_);
    for (std::size_t d = 0; d < warnings.size(); ++d) warnings_[d].add(warnings[d]);
  }

  /// Gives the finisher each subject's counts, and returns the cell's numbers of ordered and of
  /// discordant pairs.
  std::pair<double, double> take_subjects(const Orders<std::uint16_t>& counts, std::size_t start,
                                          CellFinisher& finisher) const {
    const std::uint16_t* discordant = &counts.discordant[start];
    const std::uint16_t* ordered = counts.ordered.empty() ? nullptr : &counts.ordered[start];
    double* score = finisher.score().data();
    double* ordered_pairs = finisher.ordered().data();
    const auto others = static_cast<std::int32_t>(n_ - 1);
    std::int32_t twice_ordered = 0;
    std::int32_t twice_discordant = 0;
    for (std::size_t i = 0; i < n_; ++i) {
      const std::int32_t subject_ordered = ordered != nullptr ? ordered[i] : others;
      score[i] = subject_ordered - 2 * discordant[i];
      ordered_pairs[i] = subject_ordered;
      twice_ordered += subject_ordered;
      twice_discordant += discordant[i];
    }
    return {twice_ordered / 2, twice_discordant / 2};
  }

  void by_planes(const Tile& block, PlaneCounts& counts) {
    const PlaneTile plane_tile{n_,
                               rows_.ranks(block.first_row, block.rows),
                               columns_.ranks(block.first_column, block.columns),
                               tile_.symmetric() && block.first_row == block.first_column,
                               rows_.distinct(block.first_row, block.rows) &&
                                   columns_.distinct(block.first_column, block.columns),
                               wanted_.se};
    context_.backend.count_planes(plane_tile, counts);
    CellFinisher finisher(wanted_, n_, context_);
    WarningTallies warnings{};
    const auto all = static_cast<std::uint32_t>(n_ * (n_ - 1) / 2);
    for (std::size_t r = block.first_row, cell = 0; r < block.first_row + block.rows; ++r) {
      for (std::size_t c = block.first_column; c < block.first_column + block.columns;
           ++c, ++cell) {
        if (!is_wanted(r, c)) continue;
        finisher.begin(*rows_.summaries[r], *columns_.summaries[c]);
        const auto [ordered, discordant] =
            wanted_.se
                ? take_subjects(counts.by_subject, cell * plane_tile.subject_stride(), finisher)
                : std::pair<double, double>(plane_tile.distinct ? all : counts.totals.ordered[cell],
                                            counts.totals.discordant[cell]);
        record(r, c, finisher.finish(ordered - discordant, discordant), warnings);
      }
    }
    merge(warnings);
  }

  // A missing value is ordered with no other, so it adds to no count.
  void by_sweeps(const Tile& block) {
    const std::span down = rows_.times.subspan(block.first_row, block.rows);
    const std::span across = columns_.times.subspan(block.first_column, block.columns);
    std::vector<Times> times(down.begin(), down.end());
    const bool upper = tile_.symmetric() && block.first_row == block.first_column;
    if (!upper) times.insert(times.end(), across.begin(), across.end());
    const std::size_t first_across = upper ? 0 : block.rows;
    std::vector<TimePair> pairs;
    for (std::size_t r = 0; r < block.rows; ++r) {
      for (std::size_t c = 0; c < block.columns; ++c) {
        if (is_wanted(block.first_row + r, block.first_column + c))
          pairs.push_back({r, first_across + c});
      }
    }
    context_.backend.pair_sums(
        {times, pairs, {}, wanted_.se, false}, [&](std::size_t p, const PairSums& sums) {
          const std::size_t r = block.first_row + pairs[p].x;
          const std::size_t c = block.first_column + pairs[p].y - first_across;
          CellFinisher finisher(wanted_, n_, context_);
          finisher.begin(*rows_.summaries[r], *columns_.summaries[c]);
          if (wanted_.se) {
            std::ranges::transform(sums.concordant_with, sums.discordant_with,
                                   finisher.score().begin(), std::minus());
            std::ranges::transform(sums.concordant_with, sums.discordant_with,
                                   finisher.ordered().begin(), std::plus());
          }
          WarningTallies warnings{};
          record(r, c,
                 finisher.finish(static_cast<double>(sums.concordant),
                                 static_cast<double>(sums.discordant)),
                 warnings);
          merge(warnings);
        });
  }

  const WideSide& rows_;
  const WideSide& columns_;
  const DenseTile& tile_;
  const Context& context_;
  std::size_t n_;
  CellFinisher::Wanted wanted_;
  std::mutex mutex_;
  WarningTallies warnings_{};
};

}  // namespace

Counting count_wide(std::span<const Times> rows, std::span<const Times> columns,
                    const DenseTile& tile, const Context& context, CellTallies& tallies) {
  Counting counting = context.options[kCounting];
  require_argument(counting != Counting::kPlanes || rows.front().size() <= kMostPlaneSubjects,
                   fmt::format("counting by planes takes at most {} subjects", kMostPlaneSubjects));
  const auto is_censored = [](const Times& time) {
    return time.censoring().exact + time.missing() < time.size();
  };
  const bool wants_residuals =
      (tile.p_value != nullptr || tile.se != nullptr) &&
      (std::ranges::any_of(rows, is_censored) || std::ranges::any_of(columns, is_censored));
  const WideSide down(rows, wants_residuals, context);
  const auto across = tile.symmetric()
                          ? nullptr
                          : std::make_unique<const WideSide>(columns, wants_residuals, context);
  WideJob job(down, across ? *across : down, tile, context);
  if (counting == Counting::kAuto) counting = job.cheaper();
  job.run(counting, tallies);
  return counting;
}

}  // namespace censtau::core
