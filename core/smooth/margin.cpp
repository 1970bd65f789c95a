#include "core/smooth/margin.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/data/derived_times.hpp"
#include "core/data/ranks.hpp"
#include "core/support/failure.hpp"
#include "core/support/memory.hpp"

namespace censtau::core {
namespace {

// With more distinct intervals than this, their ends are rounded to a fine lattice. That moves tau
// by far less than its standard error at any size, and bounds the memory.
constexpr std::size_t kManyIntervals = 20'000;
constexpr double kLattice = 1.0 / 128;

}  // namespace

Scale choose_scale(const std::string& name, std::span<const WeightedInterval> distinct,
                   const censtau_smooth_axis& axis, censtau_scale scale) {
  const bool placed = axis.grid_low != 0 || axis.grid_high != 0;
  const bool positive =
      (!placed || axis.grid_low > 0) &&
      std::all_of(distinct.begin(), distinct.end(), [](const WeightedInterval& interval) {
        return interval.right > 0 && (interval.left >= 0 || interval.left == -kInfinity);
      });
  if (scale == CENSTAU_SCALE_LOG && !positive) {
    throw Failure(CENSTAU_INVALID_DATA,
                  fmt::format("the log scale needs positive times, and '{}' or its grid reaches 0 "
                              "or below; the scales 'auto' and 'linear' allow that",
                              name));
  }
  const bool logarithmic = positive && scale != CENSTAU_SCALE_LINEAR;
  return placed ? Scale::spanning(axis.grid_low, axis.grid_high, logarithmic)
                : Scale::fit(distinct, logarithmic, scale == CENSTAU_SCALE_AUTO);
}

ScoreInterval within_grid(ScoreInterval scores) {
  if (scores.low > kGridEdge) return {kGridEdge, kInfinity};
  if (scores.high < -kGridEdge) return {-kInfinity, -kGridEdge};
  return scores;
}

Margin::Margin(const Times& time, std::span<const double> weights, const censtau_smooth_axis& axis,
               censtau_scale scale)
    : distinct_(collect(time, weights)), scale_(choose_scale(time.name(), distinct_, axis, scale)) {
  place(distinct_);
  distinct_ = {};
}

std::vector<WeightedInterval> Margin::collect(const Times& time, std::span<const double> weights) {
  const Buffer<shared::Rank> ranks = rank_times(time);
  const SortedItems sorted = sort_by_key(time.size(), [&](std::uint32_t i) {
    return std::uint64_t{ranks[i].low} << 32 | ranks[i].high;
  });
  const double widening = half_time_unit(time);
  std::vector<WeightedInterval> distinct;
  of_subject_.resize(time.size());
  for (std::size_t p = 0; p < sorted.size(); ++p) {
    const std::uint32_t i = sorted.item(p);
    if (!sorted.repeats(p)) {
      distinct.push_back({time.stated_left(i) - widening, time.stated_right(i) + widening, 0});
    }
    distinct.back().weight += weights.empty() ? 1 : weights[i];
    of_subject_[i] = static_cast<std::uint32_t>(distinct.size() - 1);
  }
  return distinct;
}

void Margin::place(std::span<const WeightedInterval> distinct) {
  const auto rounded = [&](double score) {
    return distinct.size() > kManyIntervals ? std::round(score / kLattice) * kLattice : score;
  };
  std::vector<ScoreInterval> scores;
  for (const WeightedInterval& interval : distinct) {
    const ScoreInterval own{rounded(scale_.score(interval.left)),
                            rounded(scale_.score(interval.right))};
    scores.push_back(within_grid(own));
  }
  scores_ = scores;
  std::sort(scores_.begin(), scores_.end());
  scores_.erase(std::unique(scores_.begin(), scores_.end()), scores_.end());
  for (std::uint32_t& interval : of_subject_) {
    interval = static_cast<std::uint32_t>(
        std::lower_bound(scores_.begin(), scores_.end(), scores[interval]) - scores_.begin());
  }
}

// A class's components are its members' mean, which widens each Gaussian by a hundredth.
void Margin::make_classes(OnGrid& made) const {
  const double step = made.grid.sd() / 2;
  const auto key = [&](ScoreInterval own) {
    return ScoreInterval{std::round(own.low / step), std::round(own.high / step)};
  };
  std::map<ScoreInterval, std::uint32_t> classes;
  for (const ScoreInterval own : scores_) classes.emplace(key(own), 0);
  std::uint32_t count = 0;
  for (auto& [ends, number] : classes) number = count++;
  made.rough.reset(count, made.grid.size());
  for (std::size_t i = 0; i < scores_.size(); ++i) {
    made.class_of.push_back(classes[key(scores_[i])]);
    const auto own = made.components.view().row(static_cast<Eigen::Index>(i));
    if (own.sum() > 0) made.rough.view().row(made.class_of[i]) += own / own.sum();
  }
}

const Margin::OnGrid& Margin::on_grid(std::size_t size) const {
  const std::lock_guard lock(mutex_);
  std::unique_ptr<OnGrid>& known = grids_[size];
  if (!known) {
    require_memory(static_cast<double>(scores_.size() * size * sizeof(double)),
                   fmt::format("a grid of {} points", size));
    OnGrid made{Grid(size), Matrix(scores_.size(), size)};
    for (std::size_t i = 0; i < scores_.size(); ++i) {
      made.grid.add_components(scores_[i].low, scores_[i].high, 1, made.components.row(i));
    }
    make_classes(made);
    known = std::make_unique<OnGrid>(std::move(made));
  }
  return *known;
}

}  // namespace censtau::core
