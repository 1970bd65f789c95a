#include "core/estimators/trend/median.hpp"

#include <numeric>

#include "core/data/follow_up.hpp"
#include "core/data/ranks.hpp"
#include "core/estimators/npmle/npmle.hpp"

namespace censtau::core {
namespace {

struct Mass {
  Bounds place;
  double probability;
};

/// The median of masses that are in order. If the cumulative probability is exactly a half between
/// two of them, it is the whole gap between them.
Bounds halfway(const std::vector<Mass>& masses) {
  constexpr double kRounding = 1e-9;
  double sum = 0;
  for (auto mass = masses.begin();; ++mass) {
    sum += mass->probability;
    if (mass + 1 == masses.end() || sum > 0.5 + kRounding) return mass->place;
    if (sum > 0.5 - kRounding) return {mass->place.high, mass[1].place.low};
  }
}

/// The Kaplan-Meier masses. Tied events are taken one at a time, which gives the same product, and
/// before any censoring at their time. The survival that is left lies beyond the last time.
std::vector<Mass> kaplan_meier(const Sample& sample, const Times& time) {
  const Times followed = as_right_censored(time);
  const Buffer<shared::Rank> ranks = rank_follow_up(std::array{&followed});
  const SortedItems sorted =
      sort_by_key(time.size(), [&](std::uint32_t i) { return std::uint64_t{ranks[i].low}; });
  double at_risk = sample.weights.empty()
                       ? static_cast<double>(sample.size)
                       : std::accumulate(sample.weights.begin(), sample.weights.end(), 0.0);
  double survival = 1;
  std::vector<Mass> masses;
  for (std::size_t p = 0; p < sorted.size(); ++p) {
    const std::uint32_t i = sorted.item(p);
    if (followed.is_exact(i)) {
      masses.push_back(
          {{followed.left()[i], followed.left()[i]}, survival * sample.weight(i) / at_risk});
      survival -= masses.back().probability;
    }
    at_risk -= sample.weight(i);
  }
  masses.push_back({{followed.left()[sorted.item(sorted.size() - 1)], kInfinity}, survival});
  return masses;
}

/// The time with its ends moved out to a grid of their quantiles, on which the NPMLE is quick.
Times coarsened(const Times& time) {
  constexpr std::size_t kMostEnds = 400;
  if (time.size() <= kMostEnds) return time;
  std::vector<double> ends(time.left().begin(), time.left().end());
  ends.insert(ends.end(), time.right().begin(), time.right().end());
  std::erase_if(ends, [](double end) { return std::isinf(end); });
  std::ranges::sort(ends);
  std::vector<double> grid{-kInfinity};
  for (std::size_t k = 0; k <= kMostEnds; ++k)
    grid.push_back(ends[k * (ends.size() - 1) / kMostEnds]);
  grid.push_back(kInfinity);
  Buffer<double> left(time.size());
  Buffer<double> right(time.size());
  for (std::size_t i = 0; i < time.size(); ++i) {
    left[i] = *std::prev(std::ranges::upper_bound(grid, time.left()[i]));
    right[i] = *std::ranges::lower_bound(grid, time.right()[i]);
  }
  return {time.name(), std::move(left), std::move(right), time.closed()};
}

}  // namespace

Bounds median_of(const Sample& sample, const Times& time, const Context& context) {
  if (is_one_sided(time))
    return halfway(kaplan_meier(sample, time)).reflected_if(!right_censored(time));
  const Times coarse = coarsened(time);
  const Rows rows(sample, rank_times(coarse), Buffer<shared::Rank>(time.size(), {0, 0}));
  const Npmle fit(rows, context);
  std::vector<Mass> masses;
  for (const Npmle::Bounds& support : fit.bounds(rows)) {
    masses.push_back({{coarse.stated_left(rows.subject(support.x_left)),
                       coarse.stated_right(rows.subject(support.x_right))},
                      fit.masses()[masses.size()]});
  }
  std::ranges::sort(masses, {}, [](const Mass& mass) { return mass.place.high; });
  return halfway(masses);
}

}  // namespace censtau::core
