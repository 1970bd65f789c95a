#include "core/truncation/whole_units.hpp"

#include <cmath>

#include "core/data/follow_up.hpp"
#include "core/inference/rounded_times.hpp"
#include "core/truncation/reweighting.hpp"

namespace censtau::core {
std::optional<Sample> in_whole_units(const Sample& sample, TimePair pair) {
  if (!right_censored(sample.times[pair.y]) || !sample.lower.empty() || !sample.upper.empty() ||
      !ties_bias_tau(sample.times[pair.x], sample.times[pair.y]))
    return std::nullopt;
  Sample stays = pair_in_value_order(sample, pair);
  std::vector<std::uint32_t> staying;
  for (std::uint32_t i = 0; i < stays.size; ++i) {
    if (stays.times[1].stated_left(i) > stays.times[0].left()[i]) staying.push_back(i);
  }
  if (staying.size() < 2) return std::nullopt;
  stays = stays.subset(staying);
  const Times entry = stays.times[0];
  const Times exit = stays.times[1];
  // Only their order against the unit's events matters, so entries and censorings move by the
  // least.
  Buffer<double> start(stays.size);
  Buffer<double> left(stays.size);
  Buffer<double> right(stays.size, kInfinity);
  bool leaves_early = false;
  for (std::size_t i = 0; i < stays.size; ++i) {
    start[i] = std::nextafter(entry.left()[i], kInfinity);
    left[i] = exit.stated_left(i);
    if (exit.is_exact(i)) right[i] = left[i];
    // Equal subjects are neighbours, so every other one of them leaves before the unit's events.
    if (!exit.is_exact(i) && (leaves_early = !leaves_early))
      left[i] = std::max(start[i], std::nextafter(left[i], -kInfinity));
  }
  stays.times = {Times(entry.name(), start, start, false),
                 Times(exit.name(), std::move(left), std::move(right), false)};
  return stays;
}

void note_whole_units(Estimate& estimate, const Sample& sample, TimePair pair) {
  estimate.estimand += ", in whole units, from the unit after entry";
  double leaving = 0;
  for (std::size_t i = 0; i < sample.size; ++i)
    leaving += sample.times[pair.y].stated_left(i) == sample.times[pair.x].left()[i] ? 1 : 0;
  estimate.note("left_in_unit_of_entry", leaving);
}

}  // namespace censtau::core
